import type { AnyStage, NativeStage, Target } from "./types.js";

/** The type of one component. The 8-bit ones come only from reflected SPIR-V. */
export type ScalarType = "bool" | `${"int" | "uint" | "float"}${8 | 16 | 32 | 64}`;

/** The `num_*` fields of `SDL_GPUShaderCreateInfo`. */
export interface GraphicsCounts {
  samplers: number;
  storageTextures: number;
  storageBuffers: number;
  uniformBuffers: number;
}

/** The `num_*` fields of `SDL_GPUComputePipelineCreateInfo`. */
export interface ComputeCounts {
  samplers: number;
  readonlyStorageTextures: number;
  readonlyStorageBuffers: number;
  readwriteStorageTextures: number;
  readwriteStorageBuffers: number;
  uniformBuffers: number;
}

/** What is known of an entry point of any stage. Lists are in declaration order. */
export interface ShaderInterface {
  /** As the source names it. An output's own `entryPoint` may differ. Empty in reflected DXBC. */
  entryPoint: string;
  /** Whose rules a shader in the native convention follows. SDL GPU cannot take it, and its `counts` only order Metal's indices. */
  convention?: "direct3d" | "vulkan";
  /** The targets that have another interface than this one. `metadataFor` picks a target's. */
  views?: { targets: Target[]; metadata: AnyMetadata }[];
  /** It comes from a stripped pack, and its lists are empty. */
  stripped?: { interfaceHash?: number };
  resources: Resource[];
  pushConstants: PushConstants[];
  specConstants: SpecConstant[];
  inputs: Varying[];
  outputs: Varying[];
  /** System values, by SPIR-V's names, such as "FragCoord". */
  builtInInputs: string[];
  builtInOutputs: string[];
  /** Of native or reflected DXIL and DXBC: what an input layout and the next stage must match. */
  signatures?: { dxil?: Signatures; dxbc?: Signatures };
  /** Absent in a stripped pack, and in one from version 0.1. */
  statistics?: Statistics;
}

/** Counts of what the code holds, not of what runs. docs/reflection.md defines them. */
export interface Statistics {
  /** A compile counts its own optimised operations, and `reflect` those of the format, so compare like with like. */
  instructions: number;
  /** Samples, gathers, loads and stores of textures. Buffers, atomics and queries do not count. */
  textureOperations: number;
  /** Of the groupshared variables in use. */
  groupsharedBytes: number;
}

export interface Signatures {
  inputs: SignatureRow[];
  outputs: SignatureRow[];
  /** What a hull shader writes, and a domain shader reads, once for each patch. */
  patchConstants?: SignatureRow[];
  /** What a mesh shader writes once for each primitive. */
  primitives?: SignatureRow[];
}

/** An array or a matrix has a row for each register. */
export interface SignatureRow {
  /** Without its index. */
  semantic: string;
  index: number;
  /** Some system values have none. */
  register?: number;
  /** A bit for each component of the register that it takes. */
  mask: number;
  /** Of a geometry shader's output. Absent for 0. */
  stream?: number;
  scalar: ScalarType;
}

export interface GraphicsMetadata extends ShaderInterface {
  stage: "vertex" | "fragment";
  counts: GraphicsCounts;
  /** Present where "wgsl" was a target. */
  wgsl?: WgslMetadata;
}

export interface ComputeMetadata extends ShaderInterface {
  stage: "compute";
  counts: ComputeCounts;
  /** The size of a workgroup. */
  threadCount: [number, number, number];
  /** Present where "wgsl" was a target. */
  wgsl?: WgslMetadata;
}

/** All that is needed to create a shader and bind its resources. It is plain JSON. */
export type Metadata = GraphicsMetadata | ComputeMetadata;

/** An entry point of a stage that SDL GPU lacks, hence no counts. */
export interface OtherStageMetadata extends ShaderInterface {
  stage: Exclude<NativeStage, "library"> | "kernel";
  counts?: undefined;
  /** The `[[vk::shader_record_ext]]` buffers that a ray shader reads, if there are any. */
  shaderRecords?: PushConstants[];
  /** Of task and mesh shaders, and kernels that state it. */
  threadCount?: [number, number, number];
  /** Of hull and domain shaders, as far as the shader states it. */
  tessellation?: Tessellation;
  /** What a geometry shader reads. */
  inputPrimitive?: "point" | "line" | "triangle" | "lineAdjacency" | "triangleAdjacency";
  /** What a geometry or mesh shader draws. A geometry shader's lines and triangles are strips. */
  outputPrimitive?: "point" | "line" | "triangle";
  /** The most that one run of a geometry shader, or one group of a mesh shader, gives. */
  maxVertices?: number;
  /** Of mesh shaders. */
  maxPrimitives?: number;
  /** How often a geometry shader runs for each primitive. */
  instances?: number;
  /** The bytes that a task shader passes on, or a mesh shader takes, laid out as in C. Absent without a payload. */
  payloadSize?: number;
}

export interface Tessellation {
  domain?: "isoline" | "triangle" | "quad";
  /** SPIR-V has no "pow2", which is "integer" there. */
  partitioning?: "integer" | "pow2" | "fractionalOdd" | "fractionalEven";
  /** Absent for lines. */
  output?: "point" | "clockwise" | "counterclockwise";
  /** The size of the patch that it reads. Absent if it declares none. Vulkan takes a patch of any size. */
  inputControlPoints?: number;
  /** Of hull shaders. */
  outputControlPoints?: number;
}

/** Its resources are those of all its shaders. Its `entryPoint` is empty, as are its inputs and outputs. */
export interface LibraryMetadata extends Omit<OtherStageMetadata, "stage"> {
  stage: "library";
  entryPoints: LibraryEntryPoint[];
}

export interface LibraryEntryPoint {
  name: string;
  stage: Exclude<AnyStage, "library">;
  /** Of compute, task and mesh shaders. */
  threadCount?: [number, number, number];
  /** The names of the resources, push constants and shader records that it uses. */
  resources: string[];
}

/** Of a compiled shader whose stage needs the native convention. */
export type NativeStageMetadata = (OtherStageMetadata & { stage: NativeStage }) | LibraryMetadata;

export type AnyMetadata = Metadata | NativeStageMetadata;

/** One location-bound input or output. */
export interface Varying {
  name: string;
  /** As HLSL spelled it, with its index. */
  semantic?: string;
  location: number;
  scalar: ScalarType;
  /** Of a matrix or an array: the size of one column or element. */
  vectorSize: number;
  /** How many locations it takes. Absent for 1. */
  locationCount?: number;
  /** Its first component within the location. Absent for 0. */
  component?: number;
  /** 1 for the second source of dual-source blending. */
  blendIndex?: number;
  /** Absent for perspective-correct interpolation. */
  interpolation?: "flat" | "noperspective" | "pervertex";
  /** Absent for the pixel's centre. */
  sampling?: "centroid" | "sample";
  /** There is one for each tessellation patch, rather than for each vertex. */
  patch?: true;
  /** There is one for each primitive of a mesh shader, rather than for each vertex. */
  perPrimitive?: true;
  /** The geometry shader's stream that it is written to. Absent for 0. */
  stream?: number;
}

/** What only the source knows of a member or a resource. It needs `reflectSource`. */
export interface SourceFacts {
  /** Whether the entry point reads or writes it. */
  used?: boolean;
  /** As written: "bool", "Mode", "float4". */
  sourceType?: string;
  /** For an enum. */
  enumerators?: Record<string, number>;
  /** From the initialiser. Vectors and matrices are flat lists, a matrix row after row. */
  default?: number | boolean | (number | boolean)[];
  /** From `< float UIMin = 0; string UIWidget = "Color"; >`. */
  annotations?: Record<string, string | number | boolean | number[]>;
  /** The comment above the declaration, or else after it on its line, without its markers. */
  comment?: string;
}

export interface Resource extends SourceFacts {
  name: string;
  /**
   * By its declared type: "storageTexture" is HLSL's `RWTexture2D` and GLSL's `image2D`. A `Texture2D` without a
   * sampler is a "texture", although SDL GPU binds it as a storage texture: see `slot`.
   */
  kind:
    | "uniformBuffer"
    | "storageBuffer"
    | "texture"
    | "storageTexture"
    | "sampler"
    | "combinedSampler"
    | "texelBuffer"
    | "accelerationStructure";
  /** The descriptor set, and the register space. */
  set: number;
  /** The binding, and the register number. */
  binding: number;
  /** Array length: 1 for a single resource, 0 for an unbounded array. */
  count: number;
  /** What its declaration allows. */
  access: "read" | "write" | "readwrite";
  used: boolean;
  /**
   * It is a descriptor heap, seen as this type. A shader has one entry for each type that it takes from the heap, all
   * with one name and binding. In Direct3D a heap has no register, and `set` and `binding` are 0.
   */
  heap?: "resource" | "sampler" | "counter";
  /** An array whose elements are bound one by one, at `binding + index`. */
  flattened?: true;
  /** A texture or sampler that is used for depth comparisons. */
  comparison?: true;
  /** Where SDL GPU binds it. Absent unless the shader follows SDL GPU's convention. */
  slot?: { group: keyof GraphicsCounts | keyof ComputeCounts; index: number };
  /** Index in Metal's buffer, texture or sampler table. */
  mslIndex?: number;
  /** Of a combined sampler, whose `mslIndex` is its texture's. */
  mslSamplerIndex?: number;
  /** Of textures and texel buffers. */
  image?: ImageType;
  /** Of subpass inputs. */
  inputAttachment?: number;
  /** The name of the resource that holds this buffer's counter. */
  counter?: string;
  /** In native or reflected DXIL and DXBC: its first register, such as "t3". */
  register?: string;
  /** In native or reflected DXIL and DXBC: its view needs a counter. */
  hiddenCounter?: true;
  /** Of buffers: the name of the block's type. */
  typeName?: string;
  /** Of buffers: the bytes up to the end of the last member, without any run-time array. */
  size?: number;
  /** Of structured and byte-address buffers: any storage buffer that is one run-time array. */
  element?: { name: string; stride: number; type: DataType };
  /** The members of the `element`, if there is one and it is a struct; else those of the buffer. */
  members?: Member[];
}

export interface ImageType {
  dimension: "1d" | "2d" | "3d" | "cube" | "rect" | "buffer" | "subpass" | "tile";
  arrayed: boolean;
  multisampled: boolean;
  /** It is a storage image or a storage texel buffer. */
  storage: boolean;
  /** Reflected SPIR-V declares it as a depth image. */
  depth?: true;
  /** What reading it gives. */
  scalar: ScalarType;
  /** The declared format, as GLSL spells it: "rgba8", "r32ui". */
  format?: string;
}

export interface PushConstants {
  name: string;
  used: boolean;
  /** Index in Metal's buffer table. */
  mslIndex?: number;
  typeName: string;
  /** The end of the last member. */
  size: number;
  members: Member[];
}

export interface SpecConstant {
  name: string;
  id: number;
  scalar: ScalarType;
  /** A string for what a JSON number cannot hold: "NaN", an infinity, or an integer beyond 2^53. */
  default: boolean | number | string;
}

export interface Member extends SourceFacts {
  name: string;
  /** In bytes, from the start of its struct. */
  offset: number;
  /** In bytes. An array or matrix takes whole strides, a struct ends with its last member, a run-time array is 0. */
  size: number;
  type: DataType;
}

/** A type with its layout in a buffer. A `bool` is stored as "uint32". */
export type DataType =
  | { kind: "scalar"; scalar: ScalarType }
  | { kind: "vector"; scalar: ScalarType; vectorSize: number }
  | MatrixType
  | { kind: "array"; /** 0 for a run-time array. */ length: number; stride: number; element: DataType }
  | { kind: "struct"; name: string; members: Member[] }
  | { kind: "pointer"; /** The name of the type at the 64-bit address. */ pointee: string };

/**
 * In SPIR-V's terms, which mirror HLSL's: a `float3x4` has 3 `columns` and 4 `rows`, and HLSL's default,
 * `column_major`, is `rowMajor`. Memory holds `rowMajor ? rows : columns` vectors, `stride` bytes apart.
 */
export interface MatrixType {
  kind: "matrix";
  scalar: ScalarType;
  columns: number;
  rows: number;
  stride: number;
  rowMajor: boolean;
}

/** What WebGPU must be told of the WGSL output. */
export interface WgslMetadata {
  /** Those that the shader uses, by group and binding. */
  bindings: WgslBinding[];
  /** The `requiredFeatures` of the device. */
  features: WgslFeature[];
}

export type WgslFeature =
  | "clip-distances"
  | "dual-source-blending"
  | "primitive-index"
  | "shader-f16"
  | "subgroups"
  | "texture-formats-tier1"
  | "texture-formats-tier2";

export type WgslBinding = {
  /** As declared. Several constant buffers may have the same. */
  name: string;
  /** Its index in `resources`. Absent for push constants. */
  resource?: number;
  /** Of an array of resources: which element this is. */
  element?: number;
  group: number;
  binding: number;
} & WgslBindingLayout;

type OneOf<Fields> = {
  [Key in keyof Fields]: Pick<Fields, Key> & Partial<Record<Exclude<keyof Fields, Key>, never>>;
}[keyof Fields];
type ViewDimension = "2d" | "2d-array" | "cube" | "cube-array" | "3d";
type StorageFormat =
  | `${"r" | "rg" | "rgba"}${`${8 | 16}${"unorm" | "snorm"}` | `${8 | 16 | 32}${"uint" | "sint"}` | `${16 | 32}float`}`
  | "rgb10a2unorm"
  | "rgb10a2uint"
  | "rg11b10ufloat";

/** As in a `GPUBindGroupLayoutEntry`. */
export type WgslBindingLayout = OneOf<{
  buffer: { type: "uniform" | "storage" | "read-only-storage"; minBindingSize: number };
  sampler: { type: "filtering" | "non-filtering" | "comparison" };
  texture: {
    sampleType: "float" | "unfilterable-float" | "depth" | "sint" | "uint";
    viewDimension: ViewDimension;
    multisampled: boolean;
  };
  storageTexture: {
    access: "write-only" | "read-only" | "read-write";
    format: StorageFormat;
    viewDimension: ViewDimension;
  };
}>;
