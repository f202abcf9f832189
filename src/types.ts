import type { ComputeMetadata, GraphicsCounts, Metadata, NativeStageMetadata, WgslMetadata } from "./metadata.js";

/** The stages that SDL GPU has. */
export type Stage = "vertex" | "fragment" | "compute";
/** The stages that need `convention: "native"`. A "library" holds the ray tracing shaders of one source. */
export type NativeStage =
  | "tessellationControl"
  | "tessellationEvaluation"
  | "geometry"
  | "task"
  | "mesh"
  | "rayGeneration"
  | "intersection"
  | "anyHit"
  | "closestHit"
  | "miss"
  | "callable"
  | "library";
export type AnyStage = Stage | NativeStage;
export type Target = "spirv" | "dxil" | "msl" | "dxbc" | "hlsl" | "wgsl";
export type SourceLanguage = "hlsl" | "spirv";

/** `true` defines the name as 1; `false` leaves it undefined. */
export type Defines = Readonly<Record<string, string | number | boolean>>;
/** In-memory files by path. */
export type Includes = Readonly<Record<string, string | Uint8Array>>;

/** A descriptor set, and a binding in it. */
export interface VulkanBinding {
  binding: number;
  set: number;
}

/** Vulkan's binding is the register's number plus `shift`. */
export interface RegisterShift {
  class: "b" | "t" | "s" | "u";
  space: number | "all";
  shift: number;
}

export interface RegisterBinding extends VulkanBinding {
  /** Such as "t3". */
  register: string;
  space: number;
}

/** What the program around a shader sees of it. Most of these stand for a flag of dxc: see docs/native.md. */
export interface InterfaceOptions {
  /** "sdl" (default): SDL_shadercross's interface on every target. "native": what DXC gives for each format. */
  convention?: "sdl" | "native";
  /** Default: "vulkan", but "direct3d" for native DXIL and DXBC. "scalar" packs as C does. */
  bufferLayout?: "vulkan" | "direct3d" | "scalar" | "opengl";
  /** For matrices that do not say. Default: "column-major". */
  matrixPacking?: "column-major" | "row-major";
  /** A feature beyond it is an error. Default: the lowest that the shader needs. */
  shaderModel?: `6.${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8}`;
  /** Decides the version of SPIR-V. A feature beyond it is an error. Default: the lowest that the shader needs. */
  vulkanVersion?: "1.0" | "1.1" | "1.1spirv1.4" | "1.2" | "1.3";
  /** The only extensions that SPIR-V may use. "KHR" stands for all of Khronos's. */
  spirvExtensions?: readonly string[];
  /** The entry point's name in SPIR-V. */
  spirvEntryPoint?: string;
  /** Gives SPIR-V the decorations that tell tools each semantic, counter and HLSL type of resource. */
  spirvReflection?: boolean;
  /** The space of the resources that name none. DXIL and DXBC apply it only to those without a register. */
  defaultSpace?: number;
  /** Like the options down to `flattenResourceArrays`, it leaves the registers of DXIL and DXBC alone. */
  registerShifts?: readonly RegisterShift[];
  /** Shifts the resources that have no register too. */
  autoShiftBindings?: boolean;
  /** The binding of each register. Every resource then needs a register that is listed here. */
  registerBindings?: readonly RegisterBinding[];
  /** The binding of `$Globals`, which holds the uniforms that are outside any buffer. */
  globalsBinding?: VulkanBinding;
  resourceHeapBinding?: VulkanBinding;
  samplerHeapBinding?: VulkanBinding;
  counterHeapBinding?: VulkanBinding;
  /** Gives each element of an array a binding of its own. Default: only in SDL's convention. */
  flattenResourceArrays?: boolean;
  /** Native SPIR-V declares the inputs that nothing reads too, as SDL's convention always does. */
  keepUnusedInputs?: boolean;
  /** A fragment's `SV_Position.w` is w on every target, as in Direct3D, and not 1/w. */
  direct3dPositionW?: boolean;
  /** `SV_VertexID` leaves out the draw's base vertex on every target, as in Direct3D. */
  direct3dVertexIds?: boolean;
  /** `SV_InstanceID` leaves out the draw's first instance on every target, as in Direct3D. */
  direct3dInstanceIds?: boolean;
  /** Negates the y of a vertex shader's `SV_Position`, in SPIR-V alone. */
  invertY?: boolean;
  /** The macro that holds the root signature, in place of a `[RootSignature]` attribute. */
  rootSignatureDefine?: string;
  /** Default "1.1". */
  rootSignatureVersion?: "1.0" | "1.1";
  /** Leaves the root signature out of the container. */
  stripRootSignature?: boolean;
  /** Leaves out of DXIL what only ID3D12ShaderReflection reads. */
  stripReflection?: boolean;
  /** The shaders that a library holds. Default: all that `[shader]` marks. */
  exports?: readonly string[];
  /** Whether DXIL keeps the access qualifiers of ray payloads. Default: unless `shaderModel` is below 6.7. */
  payloadQualifiers?: boolean;
}

/** Given for a whole call, or on one shader, where they win (`defines`, `targetDefines`, `warnings` and `includes` are merged). */
export interface CompileOptions extends InterfaceOptions {
  /** Default: spirv, dxil, msl, or those of them that can hold the stage. An empty list gives metadata alone. The result's type follows this list. */
  targets?: readonly Target[];
  defines?: Defines;
  /** Macros that start out undefined, although `defines` or the compiler defines them. */
  undefines?: readonly string[];
  /** Defines for one target alone. They win over all others. */
  targetDefines?: Readonly<Partial<Record<Target, Defines>>>;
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
  /** Leaves out the resources that the entry point does not use. The others keep their bindings. Default: only if native. */
  cullUnusedBindings?: boolean;
  /** Keeps names, source text and lines in the outputs, and in SPIR-V and DXIL variables and inlined calls too. */
  debug?: boolean;
  /** What `debug` puts in SPIR-V, as dxc's `-fspv-debug` names it. Default: both lines and "vulkan-with-source". */
  spirvDebug?: readonly ("file" | "source" | "line" | "tool" | "vulkan" | "vulkan-with-source")[];
  /** The file name that debug information gives. Default: the shader's name. */
  debugName?: string;
  /** `true` promotes the warnings of version 0.1, so that an upgrade breaks no build. "all" promotes every one. */
  warningsAsErrors?: boolean | "all";
  /** By code. It comes before `warningsAsErrors`. */
  warnings?: Readonly<Record<string, "off" | "warn" | "error">>;
  /** dxc's flags on warnings, such as "-Werror" and "-Wno-conversion". Any list lets `#pragma dxc diagnostic` make errors. */
  dxcWarnings?: readonly string[];
  /** Adds to the metadata what only HLSL knows: defaults, annotations, comments, types as written, and which members are used. */
  reflectSource?: boolean;
  /** Makes all arithmetic `precise`. */
  precise?: boolean;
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

interface ShaderBase<Stages> extends CompileOptions {
  /** Path-like: shown in diagnostics, and the base of relative includes in memory. Default: `path`, or "shader.hlsl". */
  name?: string;
  /** Default: from a [shader] or [numthreads] attribute, SPIR-V's entry point, or the name (.vert, .frag, .comp, .geom and so on). */
  stage?: Stages;
  /** Default "main". */
  entryPoint?: string;
  /** Defines that win over `defines`, and that the result keeps: a pack tells shaders of one name apart by them. */
  variant?: Defines;
}

/** HLSL as text or bytes, or SPIR-V (known by its magic number). */
export type Shader<Stages extends AnyStage = Stage> = ShaderBase<Stages> &
  ({ source: string | Uint8Array; path?: undefined } | { path: string; source?: undefined });

export type AnyShader = Shader<AnyStage>;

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

interface Result {
  name: string;
  /** The shader's `variant`, if it had one. */
  variant?: Defines;
  warnings: Diagnostic[];
  /** Every file that was included: its key in `includes`, or its real path on disk. */
  dependencies: string[];
}

/** What is certain of the metadata. It only adds fields, so that a test of `metadata.stage` compiles whatever the stage. */
type MetadataOf<T extends Target, S> = Metadata &
  ("wgsl" extends T ? { wgsl: WgslMetadata } : unknown) &
  ([S] extends ["compute"] ? Pick<ComputeMetadata, "counts" | "threadCount"> : unknown) &
  ([S] extends ["vertex" | "fragment"] ? { counts: GraphicsCounts } : unknown);

/** The outputs for the targets `T` are certain to be there; any other may be. */
export type CompiledShader<T extends Target = never, S = Stage> = Pick<Outputs, T> &
  Partial<Outputs> &
  Result & { stage: Stage; metadata: MetadataOf<T, S> };

/** A compiled shader of a stage that SDL GPU lacks. */
export type CompiledNativeStage<T extends Target = never> = Pick<Outputs, T> &
  Partial<Outputs> &
  Result & { stage: NativeStage; metadata: NativeStageMetadata };

export type AnyCompiledShader<T extends Target = never> = CompiledShader<T> | CompiledNativeStage<T>;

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

/** The stages that the shader `S` may have. Only a program that names a native stage or convention meets the native ones. */
type StagesOf<S, CallConvention> = S extends { stage: infer Given extends AnyStage }
  ? Given
  : [S extends { convention: infer Own extends string } ? Own : CallConvention] extends ["native"]
    ? AnyStage
    : Stage | ("stage" extends keyof S ? S["stage" & keyof S] : never);

/** A native stage has no MSL among its default targets. */
type NativeList<List> = List extends readonly ["spirv", "dxil", "msl"] ? readonly ["spirv", "dxil"] : List;

/** What the shader `S` compiles to in a call whose targets are `CallList`. */
export type ResultOf<S, CallList, CallConvention = "sdl"> = [
  Extract<StagesOf<S, CallConvention>, NativeStage>,
] extends [never]
  ? CompiledShader<Certain<ListOf<S, CallList>>, StagesOf<S, CallConvention>>
  : | ([StagesOf<S, CallConvention>] extends [NativeStage] ? never : CompiledShader<Certain<ListOf<S, CallList>>>)
    | CompiledNativeStage<Certain<ListOf<S, NativeList<CallList>>>>;

/** Lines and columns count from 1, and columns count Unicode characters. */
export interface SourcePoint {
  line: number;
  column: number;
}

/** `end` is the place after the last character. It equals `start` where something is missing. */
export interface SourceRange {
  start: SourcePoint;
  end: SourcePoint;
}

export interface SourcePlace extends SourcePoint {
  file: string;
  range: SourceRange;
}

/** A piece of a diagnostic's text. "range" is the part of the source line that it is about. */
export interface DiagnosticPart {
  role: "plain" | "place" | "error" | "warning" | "note" | "message" | "range" | "caret";
  text: string;
}

/** The optional fields are there unless `line` is 0. */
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
  /** The expression, name or token at fault. If that comes from a macro, the macro's use. */
  range?: SourceRange;
  /** Each has a place too, if it is about one. */
  notes?: ({ message: string } & Partial<SourcePlace>)[];
  /** The `#include` lines that led to `file`, outermost first. */
  includedFrom?: SourcePlace[];
  /** The macros that the fault comes from, outermost first, each with the place in its definition. */
  expansions?: ({ macro: string } & Partial<SourcePlace>)[];
  /** `rendered` in pieces, for colouring. */
  parts?: DiagnosticPart[];
}

export interface InitializeOptions {
  /** The folder that holds the package's .wasm files: a URL, or in Node a path too. Default: where the package has them. */
  wasmDirectory?: string | URL;
  /** The targets that `compileSync` will be asked for. Only "wgsl" needs more to be loaded. */
  targets?: readonly Target[];
}
