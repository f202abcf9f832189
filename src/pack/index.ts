// The entry point shadercross-wasm/pack. Nothing that it imports may need wasm or Node.
export type * from "../metadata.js";
export type { AnyCompiledShader, CompiledShader, Defines } from "../types.js";
export { PackError } from "./error.js";
export { type AnyVariants, type InterfaceHashes, type Pack, readPack, type TypedPack } from "./read.js";
export { type ShrinkOptions, shrinkPack } from "./shrink.js";
export { mergePacks, writePack } from "./write.js";
