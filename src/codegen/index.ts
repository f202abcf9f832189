// The entry point shadercross-wasm/codegen.
export { type CHeaderOptions, generateCHeader } from "./c.js";
export { type CSharpOptions, generateCSharp } from "./c-sharp.js";
export { generateRust } from "./rust.js";
export { generateTypeScript } from "./typescript.js";
export { generateZig } from "./zig.js";
