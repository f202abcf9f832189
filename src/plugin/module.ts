// Compiled shaders as the text of an ES module.
import type { AnyCompiledShader } from "../types.js";

const DECODE = "const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));";

function literal(value: unknown): string {
  if (value instanceof Uint8Array) return `/* @__PURE__ */ bytes("${Buffer.from(value).toString("base64")}")`;
  if (typeof value !== "object" || value === null || Array.isArray(value)) return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([key, field]) => `${JSON.stringify(key)}:${literal(field)}`)
    .join(",")}}`;
}

/** The default export is the only entry point, or else `main`. Where there is neither, the bundler refuses to import it. */
export function moduleOf(name: string, shaders: readonly AnyCompiledShader[]): string {
  const keyOf = (shader: AnyCompiledShader) => shader.name.slice(name.length + 1) || "main";
  const chosen = shaders.length === 1 ? 0 : shaders.findIndex((shader) => keyOf(shader) === "main");
  return [
    DECODE,
    // Paths of the machine that builds do not belong in a bundle.
    ...shaders.map(
      (shader, index) => `const shader${index} = ${literal({ ...shader, warnings: [], dependencies: [] })};`,
    ),
    `export const entryPoints = {${shaders.map((shader, index) => `[${JSON.stringify(keyOf(shader))}]:shader${index}`).join(",")}};`,
    ...(chosen < 0 ? [] : [`export default shader${chosen};`]),
    "",
  ].join("\n");
}
