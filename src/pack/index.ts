// The entry point shadercross-wasm/pack. Nothing that it imports may need wasm or Node.
export type * from "../metadata.js";
export type { CompiledShader, Defines } from "../types.js";
export { PackError } from "./error.js";
export { type Pack, readPack } from "./read.js";
export { mergePacks, writePack } from "./write.js";
