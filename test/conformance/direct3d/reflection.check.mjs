// What ID3D12ShaderReflection says about our DXIL, beside what it says about DXC's.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { compile } from "shadercross-wasm";
import { findCases, root } from "../../support/cases.mjs";
import { dxhost, PROFILE } from "../../tools/reference.mjs";
import { reflectDxil } from "../../tools/reflection.mjs";
import { describe } from "../../tools/shaders.mjs";

const folder = fs.mkdtempSync(join(tmpdir(), "reflection-"));
after(() => fs.rmSync(folder, { recursive: true }));
const { cases, headers } = findCases(join(root, "test/conformance/direct3d/reflected"));
const shaders = cases.map(({ options, ...shader }) => describe({ ...shader, ...options }, headers));
const fileOf = (index, compiler) => join(folder, `${index}.${compiler}.dxil`);

const built = await dxhost(
  shaders.map(({ file, stage, enable16BitTypes }, index) => [
    ...["dxc", file, fileOf(index, "dxc"), "-T", `${PROFILE[stage]}_6_2`],
    ...(enable16BitTypes ? ["-enable-16bit-types"] : []),
  ]),
);
for (const [index, { file, enable16BitTypes }] of shaders.entries()) {
  const options = { convention: "native", shaderModel: "6.2", targets: ["dxil"], enable16BitTypes };
  fs.writeFileSync(fileOf(index, "ours"), (await compile({ path: file }, options)).dxil.code);
}
const validity = await dxhost(shaders.map((_, index) => ["validate", fileOf(index, "ours")]));
const reflections = reflectDxil(shaders.flatMap((_, index) => [fileOf(index, "ours"), fileOf(index, "dxc")]));

/** Each compiler counts its own arithmetic. */
const comparable = (lines) => lines.filter((line) => !line.startsWith("arithmetic:"));

shaders.forEach(({ id }, index) => {
  test(`${id} is reflected as DXC's is`, () => {
    for (const { ok, message } of [built[index], validity[index]]) assert.ok(ok, message);
    const [ours, theirs] = reflections.slice(2 * index);
    assert.match(ours.join("\n"), /^arithmetic: all=[1-9]\d* float=[1-9]/m);
    assert.deepEqual(comparable(ours), comparable(theirs));
  });
});
