// The entry point `shadercross-wasm/plugin`: `import shader from "./lit.frag.hlsl"` in Vite, esbuild, Rollup and webpack.
import path from "node:path";
import { createUnplugin, type UnpluginInstance, type UnpluginMessage } from "unplugin";
import { checkCompileOptions } from "../arguments.js";
import { shownPath } from "../build/plan.js";
import { Traces } from "../build/traces.js";
import { compileFile } from "../build/units.js";
import { CompileError } from "../errors.js";
import type { CompileOptions, Diagnostic } from "../types.js";
import { moduleOf } from "./module.js";
import { ServerWatch } from "./server.js";

/** An import with a query, such as Vite's `?raw`, is another plugin's. */
const HLSL = /^[^\0?]*\.hlsl$/i;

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
    return {
      name: "shadercross",
      enforce: "pre",
      esbuild: { onLoadFilter: /\.[hH][lL][sS][lL]$/ },
      load: {
        filter: { id: HLSL },
        async handler(id) {
          const [name, traces] = [path.basename(id).slice(0, -".hlsl".length), new Traces()];
          const shader = { path: id, name: shownPath(id) };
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
          for (const warning of outcome.warnings) this.warn(messageAt(warning, warning.rendered));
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
