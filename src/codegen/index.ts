// The entry point shadercross-wasm/codegen.
export { type CHeaderOptions, generateCHeader } from "./c.js";
export { generateTypeScript } from "./typescript.js";
