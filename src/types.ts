import type { Metadata } from "./metadata.js";

export type Stage = "vertex" | "fragment" | "compute";
export type Target = "spirv" | "dxil" | "msl" | "dxbc" | "hlsl" | "wgsl";
export type SourceLanguage = "hlsl" | "spirv";

/** `true` defines the name as 1; `false` leaves it undefined. */
export type Defines = Readonly<Record<string, string | number | boolean>>;
/** In-memory files by path. */
export type Includes = Readonly<Record<string, string | Uint8Array>>;

/** Given for a whole call, or on one shader, where they win (`defines` and `includes` are merged). */
export interface CompileOptions {
  /** Default: spirv, dxil, msl. An empty list gives metadata alone. The result's type follows this list. */
  targets?: readonly Target[];
  defines?: Defines;
  /** Searched before any folder. */
  includes?: Includes;
  /** Folders on disk. The disk is read only where the caller gives these or a shader's `path`. */
  includeDirs?: readonly string[];
  /** Default 2021. */
  hlslVersion?: 2018 | 2021;
  /** Makes `half` 16 bits wide, and allows `float16_t`, `int16_t` and `uint16_t`. */
  enable16BitTypes?: boolean;
  /** Such as "2.3" or "1.2.0". Default: the lowest version from 1.2 up that the shader needs. */
  mslVersion?: string;
  /**
   * "sdl" (default): registers as written, with a warning that names the right one where SDL GPU expects another.
   * "auto": SDL's registers are assigned, whatever the source says. "unchecked": as written, no warning.
   */
  bindings?: "sdl" | "auto" | "unchecked";
  /** Leaves out the resources that the entry point does not use. The others keep their bindings. */
  cullUnusedBindings?: boolean;
  /** Keeps names, source text and line information in the outputs. */
  debug?: boolean;
  /** The file name that debug information gives. Default: the shader's name. */
  debugName?: string;
  /** `true` promotes the warnings of version 0.1, so that an upgrade breaks no build. "all" promotes every one. */
  warningsAsErrors?: boolean | "all";
  /** Makes the "hlsl" target suit PlayStation's PSSL compiler; the entry point is then named main. */
  pssl?: boolean;
  /** Milliseconds that one shader may take. It is then compiled on a worker, which is stopped when the time is up. */
  timeout?: number;
}

export interface BatchOptions extends CompileOptions {
  /** Most shaders compiled at once. Default: one per core. */
  concurrency?: number;
  /** Aborting rejects the call with the signal's reason. */
  signal?: AbortSignal;
  /** Called once for each shader that is finished, whether it compiled or not. */
  onProgress?: (done: number, total: number) => void;
}

interface ShaderBase extends CompileOptions {
  /** Path-like: shown in diagnostics, and the base of relative includes in memory. Default: `path`, or "shader.hlsl". */
  name?: string;
  /** Default: from a [shader] or [numthreads] attribute, SPIR-V's entry point, or the name (.vert .frag .comp, .v .f .c, .vs .ps .cs). */
  stage?: Stage;
  /** Default "main". */
  entryPoint?: string;
  /** Defines that win over `defines`, and that the result keeps: a pack tells shaders of one name apart by them. */
  variant?: Defines;
}

/** HLSL as text or bytes, or SPIR-V (known by its magic number). */
export type Shader = ShaderBase &
  ({ source: string | Uint8Array; path?: undefined } | { path: string; source?: undefined });

export interface Output<Code> {
  code: Code;
  /** What the graphics API must be told: "main0" in MSL. */
  entryPoint: string;
}

export interface Outputs {
  spirv: Output<Uint8Array>;
  dxil: Output<Uint8Array>;
  dxbc: Output<Uint8Array>;
  msl: Output<string> & { version: string };
  hlsl: Output<string>;
  wgsl: Output<string>;
}

/** The outputs for the targets `T` are certain to be there; any other may be. */
export type CompiledShader<T extends Target = never> = Pick<Outputs, T> &
  Partial<Outputs> & {
    name: string;
    stage: Stage;
    /** The shader's `variant`, if it had one. */
    variant?: Defines;
    metadata: Metadata;
    warnings: Diagnostic[];
    /** Every file that was included: its key in `includes`, or its real path on disk. */
    dependencies: string[];
  };

/** The targets that a list is certain to hold: those of a literal list, and none of a `Target[]`. */
type Listed<List> = List extends readonly [infer First extends Target, ...infer Rest] ? First | Listed<Rest> : never;

/** The list, or each of the lists, that may apply to the shader `S`. */
type ListOf<S, CallList> = S extends { targets: infer Own }
  ? Own
  : "targets" extends keyof S
    ? CallList | Exclude<S["targets" & keyof S], undefined>
    : CallList;

/** Of a union of lists, the targets that all of them hold. */
type Certain<List> = (List extends unknown ? (targets: Listed<List>) => void : never) extends (
  targets: infer T extends Target,
) => void
  ? T
  : never;

/** What the shader `S` compiles to in a call whose targets are `CallList`. */
export type ResultOf<S, CallList> = CompiledShader<Certain<ListOf<S, CallList>>>;

export interface Diagnostic {
  severity: "error" | "warning";
  /** A stable name for the kind of fault, such as "undeclared-identifier". */
  code: string;
  message: string;
  file: string;
  /** Lines and columns count from 1. They are 0 where a fault has no place in the source. */
  line: number;
  column: number;
  /** The diagnostic as a compiler prints it, with source lines and notes. */
  rendered: string;
}

export interface InitializeOptions {
  /** The folder that holds the package's .wasm files: a URL, or in Node a path too. Default: where the package has them. */
  wasmDirectory?: string | URL;
  /** The targets that `compileSync` will be asked for. Only "wgsl" needs more to be loaded. */
  targets?: readonly Target[];
}
