export { compile, compileAll, compileAllSettled, compileSync, initialize } from "./compile.js";
export { CompileError } from "./errors.js";
export type * from "./metadata.js";
export { mergePacks, type Pack, PackError, readPack, writePack } from "./pack/index.js";
export { checkPipeline } from "./pipeline/check.js";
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
