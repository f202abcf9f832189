// Writes the pack and the header that sprites.c needs, and the same types for TypeScript. Usage: node build.mjs OUTPUT_FOLDER
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileAll, writePack } from "shadercross-wasm";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";

const pathOf = (name) => fileURLToPath(new URL(`../../shaders/${name}.hlsl`, import.meta.url));
const shaders = await compileAll(
  ["fill.comp", "sprite.vert", "sprite.frag"].map((name) => ({ name, path: pathOf(name) })),
);

const out = process.argv[2] ?? ".";
writeFileSync(join(out, "shaders.pack"), writePack(shaders));
writeFileSync(join(out, "shaders.h"), generateCHeader(shaders));
writeFileSync(join(out, "shaders.ts"), generateTypeScript(shaders));
