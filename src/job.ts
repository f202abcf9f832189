// Turns a shader and its call's options into plain data that any thread can compile.
import { platform } from "#platform";
import { checkIncludes, checkShader } from "./arguments.js";
import { normalize } from "./files/paths.js";
import { STAGE_SUFFIXES, STAGES } from "./stages.js";
import { DEFAULT_TARGETS } from "./targets.js";
import type { CompileOptions, Defines, Includes, Shader, Stage } from "./types.js";

export interface Job {
  name: string;
  variant: Defines | undefined;
  source: string | Uint8Array | undefined;
  /** Absolute. */
  path: string | undefined;
  /** Keys and values, each ended by a NUL, as the compiler-wasm crate reads them. */
  settings: string;
  /** Indices of the call's tables of in-memory files, in the order of search. */
  tables: readonly number[];
  includeDirs: readonly IncludeDir[];
  timeout: number | undefined;
  needsWgsl: boolean;
  /** Whether the outcome is to say what was read, for the cache and for watching. */
  traced?: boolean;
}

export interface IncludeDir {
  /** As given, which is how in-memory files would name it. */
  inMemory: string;
  onDisk: string | undefined;
}

export type Table = readonly (readonly [path: string, contents: string | Uint8Array])[];

const STAGE_OF_SUFFIX = new Map<string, Stage>(
  STAGES.flatMap((stage) => STAGE_SUFFIXES[stage].map((suffix) => [suffix, stage] as const)),
);
const LAST_STAGE_SUFFIX = new RegExp(String.raw`^.*\.(${[...STAGE_OF_SUFFIX.keys()].join("|")})(\.[^/\\]*)?$`, "i");

export function stageFromName(name: string): Stage | undefined {
  return STAGE_OF_SUFFIX.get(LAST_STAGE_SUFFIX.exec(name)?.[1]?.toLowerCase() ?? "");
}

const PLAIN_SETTINGS = [
  "hlslVersion",
  "enable16BitTypes",
  "mslVersion",
  "bindings",
  "cullUnusedBindings",
  "debug",
  "debugName",
  "warningsAsErrors",
  "pssl",
] as const;

function setting(key: string, value: string | number | boolean | undefined): string {
  return value === undefined || value === false ? "" : `${key}\0${value}\0`;
}

function settingsOf(name: string, shader: Shader, options: CompileOptions): string {
  let settings = setting("name", name) + setting("stage", shader.stage) + setting("entryPoint", shader.entryPoint);
  if (!shader.stage) settings += setting("fallbackStage", stageFromName(name) ?? stageFromName(shader.path ?? ""));
  for (const target of shader.targets ?? options.targets ?? DEFAULT_TARGETS) settings += setting("target", target);
  for (const key of PLAIN_SETTINGS) settings += setting(key, shader[key] ?? options[key]);
  const defines = { ...options.defines, ...shader.defines, ...shader.variant };
  for (const macro of Object.keys(defines)) {
    const value = defines[macro];
    if (value !== false && value !== undefined) settings += setting("define", `${macro}=${value === true ? 1 : value}`);
  }
  return settings;
}

/** Makes the jobs of one call, whose options are checked already. What shaders share is worked out once. */
export class JobMaker {
  readonly tables: Table[] = [];
  readonly #tableIndices = new Map<Includes, number>();
  readonly #absolutePaths = new Map<string, string | undefined>();
  readonly #includeDirs = new Map<string, IncludeDir>();
  readonly #sharedTables: readonly number[];
  readonly #options: CompileOptions;

  constructor(options: CompileOptions) {
    // Copied, because a caller may change them for its next call while this one is still reading its shaders.
    const { defines, targets, includeDirs } = options;
    this.#options = {
      ...options,
      defines: defines && { ...defines },
      targets: targets?.slice(),
      includeDirs: includeDirs?.slice(),
    };
    this.#sharedTables = options.includes ? [this.#table(options.includes, "options")] : [];
  }

  /** @param argument what errors call the shader. */
  make(shader: Shader, argument: string): Job {
    checkShader(shader, argument);
    if (shader.path !== undefined && !platform.disk)
      throw new TypeError(`${argument}.path needs a disk, and a browser has none: give a source`);
    const name = shader.name ?? shader.path ?? "shader.hlsl";
    return {
      name,
      variant: shader.variant && { ...shader.variant },
      source: shader.source,
      path: shader.path === undefined ? undefined : this.#absolute(shader.path),
      settings: settingsOf(name, shader, this.#options),
      tables: shader.includes ? [this.#table(shader.includes, argument), ...this.#sharedTables] : this.#sharedTables,
      includeDirs: (shader.includeDirs ?? this.#options.includeDirs ?? []).map((folder) => this.#includeDir(folder)),
      timeout: shader.timeout ?? this.#options.timeout,
      needsWgsl: (shader.targets ?? this.#options.targets)?.includes("wgsl") ?? false,
    };
  }

  #absolute(path: string): string | undefined {
    let absolute = this.#absolutePaths.get(path);
    if (absolute === undefined) this.#absolutePaths.set(path, (absolute = platform.disk?.absolute(path)));
    return absolute;
  }

  #includeDir(folder: string): IncludeDir {
    let known = this.#includeDirs.get(folder);
    if (!known)
      this.#includeDirs.set(folder, (known = { inMemory: normalize(folder), onDisk: this.#absolute(folder) }));
    return known;
  }

  #table(includes: Includes, owner: string): number {
    let index = this.#tableIndices.get(includes);
    if (index === undefined) {
      checkIncludes(includes, owner);
      this.#tableIndices.set(includes, (index = this.tables.push(Object.entries(includes)) - 1));
    }
    return index;
  }
}
