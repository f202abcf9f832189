// The entry point `shadercross-wasm/plugin`: `import shader from "./lit.frag.hlsl"` in Vite, esbuild, Rollup and webpack.
import path from "node:path";
import { createUnplugin, type UnpluginInstance, type UnpluginMessage } from "unplugin";
import { checkCompileOptions } from "../arguments.js";
import { shownPath } from "../build/plan.js";
import { Traces } from "../build/traces.js";
import { compileFile } from "../build/units.js";
import { CompileError, identityOf } from "../errors.js";
import type { CompileOptions, Diagnostic } from "../types.js";
import { moduleOf } from "./module.js";
import { importOf } from "./query.js";
import { ServerWatch } from "./server.js";

/** Bundlers count columns from 0. */
function messageAt({ file, line, column }: Diagnostic, message: string): UnpluginMessage {
  return {
    message: message.trimEnd(),
    loc: line > 0 ? { file: path.resolve(file), line, column: column - 1 } : undefined,
  };
}

/** Call `shadercross.vite(options)`, `shadercross.esbuild(options)` and so on. The options apply to every imported shader. */
export const shadercross: UnpluginInstance<CompileOptions | undefined, false> = createUnplugin(
  (options = {}, { framework }) => {
    checkCompileOptions(options);
    let isServing = false;
    let serverWatch: ServerWatch | undefined;
    /** A header's warning is given once in a bundle. */
    const warned = new Set<string>();
    return {
      name: "shadercross",
      enforce: "pre",
      buildStart: () => warned.clear(),
      rollup: {
        // The other bundlers take a query off by themselves.
        async resolveId(id, importer, { attributes }) {
          const file = id.includes("?") ? importOf(id)?.file : undefined;
          const found = file === undefined ? null : await this.resolve(file, importer, { attributes });
          return found && { ...found, id: found.id + id.slice(id.indexOf("?")) };
        },
      },
      esbuild: { onLoadFilter: /\.[hH][lL][sS][lL]$/ },
      load: {
        filter: { id: /\.hlsl(\?|$)/i },
        async handler(id) {
          const { file: source, variant } = importOf(id) ?? {};
          if (source === undefined) return null;
          const [name, traces] = [path.basename(source).slice(0, -".hlsl".length), new Traces()];
          const shader = { path: source, name: shownPath(source), variant };
          const outcome = await compileFile(shader, name, options, traces).catch((error: unknown) => {
            if (error instanceof CompileError) return error;
            throw error;
          });
          const look = traces.look();
          // These can watch for a file that does not exist. Vite builds with Rollup.
          const takesMissed = ["esbuild", "rollup", "vite"].includes(framework) && !isServing;
          for (const file of takesMissed ? [...look.found, ...look.missed] : look.found) {
            if (path.resolve(file) !== path.resolve(id)) this.addWatchFile(path.resolve(file));
          }
          serverWatch?.add(id, traces, look, outcome instanceof Error);
          if (outcome instanceof Error) {
            this.error(
              messageAt(
                outcome.diagnostics.find(({ severity }) => severity === "error") as Diagnostic,
                outcome.message,
              ),
            );
            // Under esbuild, `error` returns, and counts only beside some code.
            return "export default undefined; export const entryPoints = {};";
          }
          for (const warning of outcome.warnings) {
            if (isServing || !warned.has(identityOf(warning))) this.warn(messageAt(warning, warning.rendered));
            warned.add(identityOf(warning));
          }
          return { code: moduleOf(name, outcome.shaders), map: null };
        },
      },
      vite: {
        configureServer({ config, watcher, moduleGraph, ws }) {
          isServing = true;
          if (config.server.watch === null) return;
          const watch = (serverWatch = new ServerWatch((ids) => {
            for (const module of ids.flatMap((id) => moduleGraph.getModuleById(id) ?? []))
              moduleGraph.invalidateModule(module);
            ws.send({ type: "full-reload" });
          }));
          // No hook says which server is closing, and after a restart there are two.
          const close = watcher.close.bind(watcher);
          watcher.close = () => (watch.close(), close());
        },
      },
    };
  },
);
