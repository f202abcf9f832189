// The types of imported shaders. Add "shadercross-wasm/client" to the `types` of tsconfig.json.

declare module "*.hlsl" {
  type Shader = import("shadercross-wasm").CompiledShader;

  /** The file's only entry point, or else its `main`. */
  const shader: Shader;
  export default shader;

  /** `main` and every function marked with [shader("...")], by name. */
  export const entryPoints: Readonly<Record<string, Shader>>;
}

// A pattern can have only one wildcard, so a variant is known by its ending: "./lit.frag.hlsl?FOG=1&hlsl".
declare module "*&hlsl" {
  export { default, entryPoints } from "*.hlsl";
}
