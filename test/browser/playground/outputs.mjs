// The outputs, their downloads and the tables.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { compile } from "shadercross-wasm";
import { button, clipboard, page, paste, setOptions, start, tab, textOf } from "./page.mjs";

const TINTED = `cbuffer Frame : register(b0, space3) { float time; float2 resolution; float4 tint; };
float4 main() : SV_Target { return tint; }`;

const rowsOf = (caption) => page.locator(`table:has(caption:has-text("${caption}")) tbody tr`).allInnerTexts();
const downloadNames = () => page.locator("#downloads a").evaluateAll((links) => links.map((it) => it.download));
const inNode = () =>
  compile(
    { name: "shader.hlsl", stage: "fragment", source: TINTED },
    { targets: ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"] },
  );

test("typing gives every text target, and the time", async () => {
  assert.equal(await start(TINTED), "compiled");
  assert.match(await textOf("#status"), /^Compiled to 6 targets in [\d.]+ ms$/);
  for (const [name, expected] of [
    ["MSL", /metal_stdlib/],
    ["HLSL", /cbuffer Frame/],
    ["Metadata", /"stage": "fragment"/],
    ["WGSL", /@group\(3\) @binding\(0\)/],
  ]) {
    await tab(name).click();
    assert.match(await textOf("#output"), expected);
  }
});

test("the downloads are the bytes that Node gives", async () => {
  await start(TINTED);
  await tab("MSL").click();
  const expected = await inNode();
  for (const [name, target] of Object.entries({ MSL: "msl", "SPIR-V": "spirv", DXIL: "dxil", DXBC: "dxbc" })) {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).click()]);
    assert.deepEqual(fs.readFileSync(await download.path()), Buffer.from(expected[target].code));
  }
});

test("downloads are named by file, entry point and stage, and an error takes them away", async () => {
  await start(TINTED);
  await tab("WGSL").click();
  assert.deepEqual(
    await downloadNames(),
    ["wgsl", "spv", "dxil", "dxbc"].map((ending) => `shader.frag.${ending}`),
  );
  await paste("[numthreads(1, 1, 1)] void clear() {}");
  await setOptions({ "File name": "grid.frag.hlsl" });
  assert.equal((await downloadNames())[1], "grid.clear.comp.spv");
  assert.equal(await paste("[numthreads(1, 1, 1)] void clear() { oops; }"), "failed");
  assert.deepEqual(await downloadNames(), []);
  assert.ok(await button("Copy").isDisabled());
});

test("a text output can be copied and searched", async () => {
  await start(TINTED);
  await tab("MSL").click();
  await button("Copy").click();
  await button("Copied").waitFor();
  assert.equal(await clipboard(), (await inNode()).msl.code);
  await button("Find").click();
  await page.keyboard.type("stdlib");
  await page.keyboard.press("Enter");
  assert.equal(await textOf("#output .cm-searchMatch-selected"), "stdlib");
  await page.keyboard.press("Escape");
});

test("the tables give true sizes, types and access", async (context) => {
  context.after(() => tab("Properties").click());
  await start(`StructuredBuffer<float3> from : register(t0, space0);
RWStructuredBuffer<uint> into : register(u1, space0);
cbuffer Frame : register(b0, space1) { bool on; float2 size; float3 points[2]; };
float4 main(float4x4 model : MODEL) : SV_Position { return mul(model, from[into[0]].xyzz); }`);
  await tab("Layout").click();
  const kinds = (await rowsOf("Resources")).map((row) => row.split("\t").slice(0, 3).join());
  assert.deepEqual(kinds, ["from,read-only buffer,0:0", "into,read-write buffer,0:1", "Frame,uniform,1:0"]);
  assert.deepEqual(await rowsOf("from stride 16"), ["element\tfloat3\t0\t12", "padding\t\t12\t4"]);
  assert.deepEqual(await rowsOf("Frame 48 bytes"), [
    "on\tbool\t0\t4",
    "size\tfloat2\t4\t8",
    "padding\t\t12\t4",
    "points\tfloat3[2]\t16\t2 × 12, stride 16",
  ]);
  assert.deepEqual(await rowsOf("Inputs"), ["model\t4 × float4\tMODEL\t0 to 3"]);
});
