// Turns a shader and its call's options into plain data that any thread can compile.
import { platform } from "#platform";
import { checkIncludes, checkShader, COMPILE_OPTIONS } from "./arguments.js";
import type { Settings } from "./settings.js";
import { stageFromName } from "./stages.js";
import { DEFAULT_TARGETS, TARGETS } from "./targets.js";
import type { AnyShader, CompileOptions, Defines, Includes } from "./types.js";

export interface Job {
  name: string;
  variant: Defines | undefined;
  source: string | Uint8Array | undefined;
  /** Absolute. */
  path: string | undefined;
  /** `Settings` as JSON. */
  settings: string;
  /** Indices of the call's tables of in-memory files, in the order of search. */
  tables: readonly number[];
  timeout: number | undefined;
  needsWgsl: boolean;
  /** Only jobs with the same number can share checked headers. */
  dialect: number;
  /** Whether the outcome is to say what was read, for the cache and for watching. */
  traced?: boolean;
}

export type Table = readonly (readonly [path: string, contents: string | Uint8Array])[];

/** The options that the library acts on. Every other goes to the compiler as it is. */
const LIBRARY_OPTIONS = ["includes", "includeDirs", "timeout"] as const;
type Forwarded = Required<Omit<CompileOptions, (typeof LIBRARY_OPTIONS)[number]>>;
const FORWARDED = Object.keys(COMPILE_OPTIONS).filter(
  (key) => !LIBRARY_OPTIONS.some((it) => it === key),
) as (keyof Forwarded)[];

/** The options that change how every declaration is read. */
const DIALECT_OPTIONS = ["targets", "convention", "hlslVersion", "enable16BitTypes", "matrixPacking"] as const;

/** What a job does in place of compiling a shader. */
type Task = Pick<Settings, "findEntryPoints" | "rootSignatureAlone" | "preprocessOnly">;
/** The settings that are no options. */
type Derived =
  | "name"
  | "stage"
  | "fallbackStage"
  | "entryPoint"
  | "library"
  | keyof Task
  | "path"
  | "searchDirs"
  | "tables"
  | "hasDefaultTargets";
type Accepted = Required<Omit<Settings, Derived>>;
type Fits<Given extends Wanted, Wanted> = Given;
/** Does not compile unless the API and the compiler have the same options, of the same types. */
export type SidesAgree = [Fits<Forwarded, Accepted>, Fits<Accepted, Forwarded>];

/** The tables that both sets of options have, each with the entries of `own` laid over those of `shared`. */
export function mergedTables(shared: CompileOptions, own: CompileOptions): CompileOptions {
  const merged: CompileOptions = {};
  if (shared.warnings && own.warnings) merged.warnings = { ...shared.warnings, ...own.warnings };
  const [under, over] = [shared.targetDefines, own.targetDefines];
  if (under && over)
    merged.targetDefines = Object.fromEntries(TARGETS.map((it) => [it, { ...under[it], ...over[it] }]));
  return merged;
}

function settingsOf(settings: Settings, shader: AnyShader, options: CompileOptions): string {
  for (const key of FORWARDED) {
    const value = shader[key] ?? options[key];
    if (value !== undefined) (settings as Record<string, unknown>)[key] = value;
  }
  // The source may name a stage that only some of the default targets can hold.
  if (!settings.targets && settings.convention === "native") settings.hasDefaultTargets = true;
  settings.targets ??= DEFAULT_TARGETS;
  settings.defines = { ...options.defines, ...shader.defines, ...shader.variant };
  Object.assign(settings, mergedTables(options, shader));
  return JSON.stringify(settings);
}

/** To the compiler a library is no stage. A name makes one only where nothing says otherwise. */
function stageOf(shader: AnyShader, name: string, options: CompileOptions): Settings {
  const { stage, entryPoint, convention = options.convention } = shader;
  if (stage) return stage === "library" ? { library: true } : { stage };
  const fallbackStage = stageFromName(name, shader.path);
  if (fallbackStage !== "library") return { fallbackStage };
  return convention === "native" && entryPoint === undefined ? { library: true } : {};
}

/** Makes the jobs of one call, whose options are checked already. What shaders share is worked out once. */
export class JobMaker {
  readonly tables: Table[] = [];
  readonly #tableIndices = new Map<Includes, number>();
  readonly #absolutePaths = new Map<string, string | undefined>();
  readonly #dialects = new Map<string, number>();
  readonly #sharedTables: readonly number[];
  readonly #options: CompileOptions;

  constructor(options: CompileOptions) {
    // Copied, because a caller may change them for its next call while this one is still reading its shaders.
    const copied = JSON.stringify(
      Object.fromEntries([...FORWARDED, "includeDirs" as const].map((key) => [key, options[key]])),
    );
    this.#options = { ...options, ...(JSON.parse(copied) as CompileOptions) };
    this.#sharedTables = options.includes ? [this.#table(options.includes, "options")] : [];
  }

  /** @param argument what errors call the shader. */
  make(shader: AnyShader, argument: string, task?: Task): Job {
    checkShader(shader, argument);
    if (shader.path !== undefined && !platform.disk)
      throw new TypeError(`${argument}.path needs a disk, and a browser has none: give a source`);
    const name = shader.name ?? shader.path ?? "shader.hlsl";
    const { entryPoint, includeDirs = this.#options.includeDirs } = shader;
    const path = shader.path === undefined ? undefined : this.#absolute(shader.path);
    const searchDirs = includeDirs?.map((given) => ({ given, absolute: this.#absolute(given) }));
    const tables = shader.includes
      ? [this.#table(shader.includes, argument), ...this.#sharedTables]
      : this.#sharedTables;
    const derived = { name, ...stageOf(shader, name, this.#options), entryPoint, ...task, path, searchDirs, tables };
    return {
      name,
      variant: shader.variant && { ...shader.variant },
      source: shader.source,
      path,
      settings: settingsOf(derived, shader, this.#options),
      tables,
      timeout: shader.timeout ?? this.#options.timeout,
      needsWgsl: (shader.targets ?? this.#options.targets)?.includes("wgsl") ?? false,
      dialect: this.#dialect(shader),
    };
  }

  #dialect(shader: AnyShader): number {
    const key = DIALECT_OPTIONS.map((option) => shader[option] ?? this.#options[option]).join(" ");
    let dialect = this.#dialects.get(key);
    if (dialect === undefined) this.#dialects.set(key, (dialect = this.#dialects.size));
    return dialect;
  }

  #absolute(path: string): string | undefined {
    let absolute = this.#absolutePaths.get(path);
    if (absolute === undefined) this.#absolutePaths.set(path, (absolute = platform.disk?.absolute(path)));
    return absolute;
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
