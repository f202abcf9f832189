// From the source to a shader: problems, stages, entry points, options and included files.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  expectNotice,
  expectPixel,
  labelled,
  open,
  page,
  paste,
  setOptions,
  settled,
  sourceText,
  start,
  tab,
  textOf,
} from "./page.mjs";

const entryPoints = () => page.locator("#entry-point option").allTextContents();

async function compiledAs() {
  await tab("Metadata").click();
  return /"stage": "(\w+)",\s+"entryPoint": "(\w+)"/
    .exec(await textOf("#output"))
    .slice(1)
    .join(" ");
}

test("a mistake is underlined, and a user's text stays text", async () => {
  assert.equal(await start("float4 main() : SV_Target { /* é😀 */ return colour; }"), "failed");
  assert.equal(await textOf(".cm-lintRange-error"), "colour");
  assert.equal(await paste("float4 main() : SV_Target { return sin(1, 2); }"), "failed");
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "sin(1, 2)");
  assert.equal(await paste('#error <img src="x"><b>bold</b>\n'), "failed");
  assert.match(await textOf("#problems"), /<img src="x"><b>bold<\/b>/);
  assert.equal(await page.locator("#problems img, #problems b").count(), 0);
});

test("a target's refusal costs only its own tab", async () => {
  const source = "Buffer<float4> colors : register(t0, space2);\nfloat4 main() : SV_Target { return colors[1]; }";
  assert.equal(await start(source), "partial");
  await tab("WGSL").click();
  assert.match(await textOf("#output"), /WebGPU does not support typed buffers/);
  await expectNotice("see the WGSL tab");
  await tab("MSL").click();
  assert.match(await textOf("#output"), /metal_stdlib/);
});

test("a pasted shader's stage comes from its attributes, or else from its outputs", async () => {
  await open("sprite.frag.hlsl");
  for (const [source, expected] of [
    ["[numthreads(8, 8, 1)] void main() {}", "compute main"],
    ['[shader("vertex")] float4 place() : SV_Position { return 0; }', "vertex place"],
    ["struct V { float4 p : SV_Position; };\nV main(uint i : SV_VertexID) { return (V)i; }", "vertex main"],
    ["void main(float4 p : SV_Position, out float4 c : SV_Target) { c = p; }", "fragment main"],
  ]) {
    assert.equal(await paste(source), "compiled");
    assert.equal(await compiledAs(), expected);
  }
});

test("a chosen stage holds, except against an attribute", async () => {
  await start("void main() {}");
  await page.locator("#stage").selectOption("vertex");
  await settled();
  assert.equal(await compiledAs(), "vertex main");
  await paste("[numthreads(1, 1, 1)] void main() {}");
  assert.equal(await compiledAs(), "compute main");
  assert.ok(await page.locator("#stage").isDisabled());
});

test("the entry points are listed, and each can be chosen", async () => {
  await start(`struct V { float4 p : SV_Position; }; // float4 gone() : SV_Target {}
float shade(V v) { return v.p.x; }
V vs(float4 p : POSITION) { V v = { p }; return v; }
float4 ps(V v) : SV_Target { return shade(v); }
#define KERNEL(name) [numthreads(1, 1, 1)] void name()
KERNEL(cs) {}`);
  assert.deepEqual(await entryPoints(), ["vs (vertex)", "ps (fragment)", "cs (compute)", "shade"]);
  assert.equal(await compiledAs(), "fragment ps");
  await page.locator("#entry-point").selectOption("vs");
  assert.equal(await settled(), "compiled");
  assert.equal(await compiledAs(), "vertex vs");
  await expectNotice("for fragment shaders");
});

test("options reach the compiler", async () => {
  assert.equal(await start("float4 main() : SV_Target { return float16_t(RED); }"), "failed");
  assert.notEqual(await setOptions({ "16-bit types": true, Defines: "RED=0.5 OTHER" }), "failed");
  const geometry = `struct V { float4 p : SV_Position; };
[maxvertexcount(1)] void main(point V v[1], inout PointStream<V> s) { s.Append(v[0]); }`;
  assert.equal(await start(geometry), "failed");
  assert.equal(await setOptions({ Convention: "native" }), "partial");
  assert.equal(await compiledAs(), "geometry main");
});

test("an included file opens from its tab or its problem, and can be edited", async () => {
  assert.equal(await open("bloom.frag.hlsl"), "compiled");
  await tab("color.hlsli").click();
  assert.match(await sourceText(), /float luminance/);
  assert.equal(await paste("float luminance(float3 color) { return bright; }"), "failed");
  await tab("bloom.frag.hlsl").click();
  assert.match(await sourceText(), /Halves the scene/);
  await page.getByRole("button", { name: "include/color.hlsli:1:40" }).click();
  assert.equal(await textOf(".cm-lintRange-error"), "bright");
});

test("a missing included file gets a tab to write it in", async () => {
  assert.equal(await start('#include "lib/tint.h"\nfloat4 main() : SV_Target { return TINT; }'), "failed");
  await tab("tint.h").click();
  await labelled("HLSL source").fill("#define TINT float4(0, 1, 0, 1)");
  await expectPixel([0, 255, 0, 255]);
});
