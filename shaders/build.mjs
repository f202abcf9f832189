// Compiles the shaders in this folder, and writes their blobs and metadata to out/shaders.
import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileAll } from "shadercross-wasm";

const folder = fileURLToPath(new URL(".", import.meta.url));
const out = join(folder, "..", "out", "shaders");

const names = (await readdir(folder)).filter((name) => name.endsWith(".hlsl"));
const shaders = await compileAll(names.map((name) => ({ name, path: join(folder, name) })));

await mkdir(out, { recursive: true });
for (const { name, spirv, dxil, msl, metadata, warnings } of shaders) {
  const base = join(out, name.replace(/\.hlsl$/, ""));
  await writeFile(`${base}.spv`, spirv.code);
  await writeFile(`${base}.dxil`, dxil.code);
  await writeFile(`${base}.msl`, msl.code);
  await writeFile(`${base}.json`, `${JSON.stringify(metadata, null, 2)}\n`);
  for (const { rendered } of warnings) console.warn(rendered);
}
console.log(`Compiled ${shaders.length} shaders to SPIR-V, DXIL and MSL in ${out}`);
