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
    /** By shader: the files that matter to it, and that Vite's graph of modules cannot hold, as they or it do not exist yet. */
    const outsideGraph = new Map<string, Set<string>>();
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
          const { found, missed } = traces.look();
          // These two can watch for a file that does not exist.
          for (const file of framework === "esbuild" || framework === "rollup" ? [...found, ...missed] : found) {
            if (path.resolve(file) !== path.resolve(id)) this.addWatchFile(path.resolve(file));
          }
          outsideGraph.set(id, outcome instanceof Error ? new Set([...found, ...missed]) : missed);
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
        configureServer({ watcher, moduleGraph, ws }) {
          watcher.on("all", (_, changed) => {
            const stale = [...outsideGraph].filter(([, files]) => files.has(changed.replaceAll(path.sep, "/")));
            for (const module of stale.flatMap(([id]) => moduleGraph.getModuleById(id) ?? []))
              moduleGraph.invalidateModule(module);
            if (stale.length > 0) ws.send({ type: "full-reload" });
          });
        },
      },
    };
  },
);
