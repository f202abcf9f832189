import type { AnyStage, BatchOptions, CompileOptions, Diagnostic } from "../types.js";
import type { Permutations } from "../variants.js";

/** Files with options of their own, which win over the build's. */
export interface ShaderGroup extends CompileOptions, Permutations {
  /** Globs, files or folders, as in `shaders`. */
  files: string | readonly string[];
  /** For one file. Default: its path from `root`, without ".hlsl" or ".spv". */
  name?: string;
  /** Default: `main`, and every function marked with [shader("...")]. */
  entryPoint?: string;
  /** Entry points that are marked with another stage are left out. */
  stage?: AnyStage;
}

/** What is made from the compiled shaders. */
export interface OutputOptions {
  /** A shader pack. */
  pack?: string;
  /** Leaves out of the pack the metadata that is not needed to create the shaders. Generated code still has it all. */
  strip?: boolean;
  /** Compresses the pack, which then needs the readers of format version 2. */
  compress?: boolean;
  /** A folder for loose files: one for each shader and target, and the metadata as JSON. */
  outDir?: string;
  /** A C header that loads the shaders. `embed` puts the pack in it. */
  cHeader?: string | { path: string; prefix?: string; embed?: boolean };
  /** A TypeScript module with the shaders' types and uniform writers. */
  typescript?: string;
  /** A Rust module with the shaders' structs and slots. */
  rust?: string;
  /** The same for Zig. */
  zig?: string;
  /** The same for C#, in a class that has the file's name. */
  cSharp?: string;
}

export interface CacheOptions {
  /** Default ".shadercross-cache". */
  dir?: string;
  /** Default 1 GiB. The entries that were used longest ago go first. */
  maxBytes?: number;
}

export interface BuildOptions extends BatchOptions, OutputOptions {
  /** Globs, files, or folders, which stand for all their .hlsl files. One that starts with "!" leaves files out. */
  shaders: readonly (string | ShaderGroup)[];
  /** What relative paths start from. Default: the config file's folder, or the working folder. */
  cwd?: string;
  /** The folder that shaders are named from. Default: the deepest one that holds the fixed start of every glob. */
  root?: string;
  /**
   * The names of the shaders of each pipeline, in the order of its stages. A pipeline that does not link fails the build.
   * A vertex and a fragment shader of one name are checked too, for a warning, unless this is `false`.
   */
  pipelines?: false | Readonly<Record<string, readonly string[]>>;
  cache?: false | CacheOptions;
  /** Builds one of `count` shares. `index` counts from 1. */
  shard?: { index: number; count: number };
}

export interface BuildResult {
  /** How many shaders were compiled, counting each variant and entry point. */
  compiled: number;
  /** How many came from the cache. */
  cached: number;
  /** The absolute paths of the outputs that changed. */
  written: string[];
  warnings: Diagnostic[];
}
