export { compile, compileAll, compileAllSettled, compileSync, initialize } from "./compile.js";
export { CompileError } from "./errors.js";
export type * from "./metadata.js";
export { PackError } from "./pack/error.js";
export { type AnyVariants, type InterfaceHashes, type Pack, readPack, type TypedPack } from "./pack/read.js";
export { mergePacks, writePack } from "./pack/write.js";
export { checkPipeline } from "./pipeline/check.js";
export { preprocess, type PreprocessedShader } from "./preprocess.js";
export { reflect, reflectAll, type ReflectOptions } from "./reflect.js";
export {
  type CompiledRootSignature,
  compileRootSignature,
  type RootSignatureOptions,
  type RootSignatureSource,
} from "./root-signature.js";
export { supportedTargets } from "./targets.js";
export type {
  AnyCompiledShader,
  AnyShader,
  AnyStage,
  BatchOptions,
  CompiledNativeStage,
  CompiledShader,
  CompileOptions,
  Defines,
  Diagnostic,
  DiagnosticPart,
  InitializeOptions,
  InterfaceOptions,
  NativeStage,
  Output,
  RegisterBinding,
  RegisterShift,
  Shader,
  SourcePlace,
  SourcePoint,
  SourceRange,
  Stage,
  Target,
  VulkanBinding,
} from "./types.js";
export { type Permutations, variantsOf } from "./variants.js";
export { metadataFor } from "./views.js";
