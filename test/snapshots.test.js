// What the example shaders compile to. After a deliberate change, and a conformance run: `npx vitest run --update`.
import { createHash } from "node:crypto";
import { basename, join } from "node:path";
import { compileAll, supportedTargets } from "shadercross-wasm";
import { expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";

const shaders = findCases(join(root, "shaders")).cases.map(({ file }) => ({ name: basename(file), path: file }));
/** One for each stage is kept in full, where the target is text. */
const IN_FULL = ["sprite.vert.hlsl", "tonemap.frag.hlsl", "particles.comp.hlsl"];

function summary(name, code) {
  if (typeof code === "string" && IN_FULL.includes(name)) return `== ${name}\n${code}\n`;
  return `== ${name}: ${code.length} bytes, ${createHash("sha256").update(code).digest("hex").slice(0, 16)}\n`;
}

test.for([...supportedTargets().hlsl, "metadata"])("%s", async (target) => {
  const results = await compileAll(shaders, { targets: target === "metadata" ? [] : [target] });
  const text = results
    .map((shader) => summary(shader.name, shader[target].code ?? JSON.stringify(shader.metadata, null, 1)))
    .join("");
  await expect(text).toMatchFileSnapshot(`snapshots/${target}.txt`);
});

test("the examples follow SDL's conventions without a warning", async () => {
  expect((await compileAll(shaders)).flatMap(({ warnings }) => warnings)).toEqual([]);
});
