// `shadercross build`
import path from "node:path";
import { isRecord } from "../arguments.js";
import { runBuild } from "../build/build.js";
import { checkBuildOptions } from "../build/check.js";
import { matchShaders } from "../build/globs.js";
import { Traces } from "../build/traces.js";
import { generatesCode, LEFT_TO_MERGE } from "../build/generated.js";
import type { BuildOptions, BuildResult } from "../build/types.js";
import { watchBuilds } from "../build/watch.js";
import { CompileError } from "../errors.js";
import { mergedTables } from "../job.js";
import { TARGETS } from "../targets.js";
import { DEPFILE_FLAGS, depfileWriter } from "./build-depfile.js";
import { COMPILE_FLAGS, compileOptionsOf } from "./compile-flags.js";
import { findConfig, loadConfig } from "./config.js";
import { choose, defined, type Given, HELP_FLAG, helpText, parseFlags } from "./flags.js";
import { describeWritten, OUTPUT_FLAGS, outputOptionsOf, pathOf } from "./output-flags.js";
import { concurrencyOf, SPEED_FLAGS } from "./speed-flags.js";
import { counted, print, printDiagnostics, printError, ProgressBar, useDiagnosticsFormat } from "./terminal.js";

const USAGE = `Usage: shadercross build [globs, files or folders] [options]

Compiles main, and every function marked with [shader("...")], in each file. Without globs it reads
shadercross.config.ts (or .js, .mjs, .json) in the working folder. Flags win over the config.`;

const FLAGS = {
  config: { value: "file", help: "Read this config file." },
  "out-dir": { value: "folder", help: "Write a file for each shader and target, and the metadata as JSON." },
  ...OUTPUT_FLAGS,
  targets: { value: "list", help: `Some of ${TARGETS.join(",")}. Default: spirv,dxil,msl.` },
  root: { value: "folder", help: "Name shaders by their paths from here. Default: the folder that the globs share." },
  watch: { short: "w", help: "Build again after every change." },
  shard: { value: "i/n", help: "Build share i of n, for `shadercross merge` to join." },
  ...DEPFILE_FLAGS,
  ...SPEED_FLAGS,
  ...COMPILE_FLAGS,
  // Here -w is --watch.
  "no-warnings": { help: COMPILE_FLAGS["no-warnings"].help },
  ...HELP_FLAG,
} as const;

type Flags = Given<typeof FLAGS>;

function shardOf(text: string): BuildOptions["shard"] {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new Error(`--shard takes i/n with i from 1 to n, such as 2/4, not '${text}'`);
  return { index, count };
}

/** Lays the flags over a checked config. */
function withFlags(config: BuildOptions, flags: Flags): BuildOptions {
  const { defines, includeDirs, ...compileOptions } = compileOptionsOf(flags);
  const [shard, cacheDir] = [flags.shard?.at(-1), pathOf(flags["cache-dir"])];
  return {
    ...config,
    // A shard has too few shaders for the config's generated code, which is left to `merge`.
    ...(shard && LEFT_TO_MERGE),
    ...compileOptions,
    ...mergedTables(config, compileOptions),
    ...outputOptionsOf(flags, shard ? undefined : config.cHeader),
    ...defined<Partial<BuildOptions>>({
      defines: defines && { ...config.defines, ...defines },
      includeDirs: includeDirs && [...includeDirs.map((folder) => path.resolve(folder)), ...(config.includeDirs ?? [])],
      outDir: pathOf(flags["out-dir"]),
      root: pathOf(flags.root),
      targets: flags.targets
        ?.flatMap((list) => list.split(","))
        .map((target) => choose("--targets", TARGETS, target.trim())),
      shard: shard === undefined ? undefined : shardOf(shard),
      concurrency: concurrencyOf(flags),
      cache: flags["no-cache"]
        ? false
        : cacheDir === undefined
          ? undefined
          : { ...(isRecord(config.cache) && config.cache), dir: cacheDir },
    }),
  };
}

function report(outcome: BuildResult | Error, options: Partial<BuildOptions>, startedAt: number): void {
  if (outcome instanceof Error) {
    printError(outcome);
    if (!(outcome instanceof CompileError)) return;
    return print(
      `The build failed with ${counted(outcome.diagnostics.filter(({ severity }) => severity === "error").length, "error")}; no output changed`,
    );
  }
  const { compiled, cached, warnings, written } = outcome;
  printDiagnostics(warnings);
  const counts = [
    `${compiled} compiled`,
    `${cached} cached`,
    ...(warnings.length > 0 ? [counted(warnings.length, "warning")] : []),
  ];
  const outputs =
    (options.pack ?? options.outDir) === undefined && !generatesCode(options)
      ? "give --pack or --out-dir to write them"
      : describeWritten(written);
  print(
    `${counted(compiled + cached, "shader")} (${counts.join(", ")}) in ${((Date.now() - startedAt) / 1000).toFixed(2)} s; ${outputs}`,
  );
}

export async function run(args: string[]): Promise<void> {
  const { flags, positionals: globs } = parseFlags(args, FLAGS);
  if (flags.help) return print(helpText(USAGE, FLAGS));
  useDiagnosticsFormat(flags.diagnostics?.at(-1));
  const configFile = flags.config?.at(-1) ?? (globs.length === 0 ? findConfig() : undefined);
  if (configFile === undefined && globs.length === 0)
    throw new Error(`there are no globs, and no config file\n${USAGE}`);
  if (configFile !== undefined && globs.length > 0) throw new Error("give either globs or --config, which has its own");
  if (flags.watch && (flags.depfile ?? flags.stamp)) throw new Error("--depfile and --stamp cannot go with --watch");
  // A wrong flag must end a watch too, since no edit can mend it.
  checkBuildOptions(withFlags({ shaders: ["."], cHeader: configFile && "the config may give one" }, flags), "build");

  const [owner, bar] = [configFile === undefined ? "build" : "config", new ProgressBar()];
  let options: BuildOptions | undefined;
  let startedAt = 0;
  const load = async () => {
    startedAt = Date.now();
    const config = configFile === undefined ? { shaders: globs } : await loadConfig(configFile);
    checkBuildOptions(config, owner);
    return (options = { onProgress: bar.update, ...withFlags(config, flags) });
  };
  const onBuild = (outcome: BuildResult | Error) => {
    bar.clear();
    report(outcome, options ?? {}, startedAt);
    if (flags.watch) print("Watching for changes");
    else if (outcome instanceof Error) process.exitCode = 1;
  };
  const config = configFile && path.resolve(configFile);
  if (flags.watch) return watchBuilds({ load, owner, config, onBuild });
  const buildOnce = async (loaded: BuildOptions) => {
    if (!(flags.depfile ?? flags.stamp)) return runBuild(loaded, { owner, config });
    const [write, matches, traces] = [depfileWriter(flags, loaded), matchShaders(loaded), new Traces()];
    const result = await runBuild(loaded, { owner, config, matches, traces });
    await write({ config, matches, traces, startedAt });
    return result;
  };
  onBuild(await buildOnce(await load()).catch((error: Error) => error));
}
