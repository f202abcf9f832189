// The entry point `shadercross-wasm/build`: `shadercross build` as a function. It needs Node.
import { wrongArgument } from "../arguments.js";
import { runBuild } from "./build.js";
import { checkBuildOptions } from "./check.js";
import type { BuildOptions, BuildResult } from "./types.js";
import { watchBuilds } from "./watch.js";

export { CompileError } from "../errors.js";
export type { BuildOptions, BuildResult, CacheOptions, ShaderGroup } from "./types.js";

/** Gives a config file its types. */
export function defineConfig(config: BuildOptions): BuildOptions {
  return config;
}

/** Compiles what has changed, and writes the outputs. If a shader fails, it rejects with a CompileError and writes nothing. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  checkBuildOptions(options, "options");
  return runBuild(options, { owner: "options" });
}

/** Builds now and after every change, and hands each result or error to `onBuild`. Resolves when `options.signal` aborts. */
export async function watch(options: BuildOptions, onBuild: (outcome: BuildResult | Error) => void): Promise<void> {
  checkBuildOptions(options, "options");
  if (typeof onBuild !== "function") throw wrongArgument("onBuild", "a function", onBuild);
  return watchBuilds({ load: () => options, owner: "options", signal: options.signal, onBuild });
}
