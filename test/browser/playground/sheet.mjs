// The property sheet, and what it does to the preview.
import assert from "node:assert/strict";
import { test } from "node:test";
import { button, expectPixel, labelled, open, page, paste, setOptions, start, tab } from "./page.mjs";

const MATERIAL = `enum Channel { Red, Green = 4 };
cbuffer Material : register(b0, space3) {
  /// Base <b>colour</b>
  float3 tint < string UIWidget = "Color"; > = float3(1, 0.2, 0);
  float gain < float UIMin = 0; float UIMax = 2; string UIName = "Brightness"; > = 1;
  bool dark = false;
  Channel channel = Red;
  int2 blue = int2(0, -3);
  float spare;
};
float4 main() : SV_Target {
  float3 color = dark ? 0 : (channel == Green ? tint.grb : tint) * gain;
  return float4(color.rg, color.b + (blue.x + blue.y + 3) / 255.0, 1);
}`;

const row = (name) => labelled(`Property ${name}`);
const attributes = (label, ...names) => labelled(label).evaluate((it, all) => all.map((name) => it[name]), names);

test("each member has the control of its type and annotations, with its default and comment", async () => {
  assert.equal(await start(MATERIAL), "compiled");
  await tab("Properties").click();
  assert.deepEqual(await attributes("tint colour", "type", "value"), ["color", "#ff3300"]);
  assert.deepEqual(await attributes("gain slider", "type", "min", "max", "value"), ["range", "0", "2", "1"]);
  assert.deepEqual(await attributes("dark", "type", "checked"), ["checkbox", false]);
  assert.deepEqual(await labelled("channel").locator("option").allTextContents(), ["Red", "Green"]);
  assert.deepEqual(await attributes("blue.y", "type", "step", "value"), ["number", "1", "-3"]);
  assert.equal(await row("tint").locator("p").innerText(), "Base <b>colour</b>");
  assert.match(await row("gain").innerText(), /^Brightness/);
  assert.deepEqual(await row("spare").locator("mark").allTextContents(), ["unused", "no default"]);
  assert.equal(await page.locator("#sheet .unused").count(), 1);
  assert.equal(await page.locator("#problems li").count(), 0);
  await expectPixel([255, 51, 0, 255]);
});

test("each control sets its uniform, which outlasts an edit and can be reset", async () => {
  await start(MATERIAL);
  await labelled("tint colour").fill("#c86400");
  await expectPixel([200, 100, 0, 255]);
  assert.equal(await labelled("tint.x").inputValue(), "0.784");
  await labelled("gain slider").fill("0.5");
  await expectPixel([100, 50, 0, 255]);
  await labelled("channel").selectOption("Green");
  await labelled("blue.x").fill("7");
  await expectPixel([50, 100, 7, 255]);
  await labelled("dark").check();
  await expectPixel([0, 0, 7, 255]);
  await paste(MATERIAL.replace("dark ? 0", "!dark ? 0"));
  await expectPixel([50, 100, 7, 255]);
  await button("Reset gain").click();
  await expectPixel([100, 200, 7, 255]);
});

test("matrices, arrays and structs are written where each layout has them", async () => {
  await start(`struct Lamp { bool on; float2 glow; };
cbuffer B : register(b0, space3) {
  float2x3 m = { 1, 2, 3, 4, 5, 6 };
  row_major float2x3 r = { 1, 2, 3, 4, 5, 6 };
  Lamp lamps[2] = { false, 7, 8, true, 9, 10 };
  float many[50];
};
float4 main() : SV_Target {
  return float4(m[0][2] * 10 + m[1][0], r[0][2] * 10 + r[1][0], lamps[1].on * lamps[1].glow.y * many[49], 255) / 255;
}`);
  await expectPixel([34, 34, 10, 255]);
  await row("m").getByText("2 × 3 matrix").click();
  await labelled("m[1][0]").fill("9");
  await labelled("lamps[1].glow.y").fill("20");
  await button("Show 16 more").click();
  await labelled("many[49]").fill("3");
  await expectPixel([39, 34, 60, 255]);
  await setOptions({ Convention: "native" });
  await row("r").getByText("2 × 3 matrix").click();
  await labelled("r[0][2]").fill("5");
  await expectPixel([39, 54, 60, 255]);
});

test("a texture holds the pattern of its annotation, or the chosen one", async () => {
  await start(`Texture2D map : register(t0, space2) < string Default = "white"; >;
float4 main() : SV_Target { return float4(map[uint2(1, 1)].rgb, 0); }`);
  await expectPixel([255, 255, 255, 255]);
  await labelled("map").selectOption("normal");
  await expectPixel([128, 128, 255, 255]);
  await labelled("Show alpha").check();
  await expectPixel([0, 0, 0, 0]);
});

test("the first example has every kind of control", async () => {
  assert.equal(await open("aurora.frag.hlsl"), "compiled");
  const kinds = await page.locator("#sheet :is(input, select)").evaluateAll((all) => all.map(({ type }) => type));
  assert.deepEqual(new Set(kinds), new Set(["color", "number", "range", "select-one", "checkbox"]));
  assert.match(await row("time").innerText(), /Live: seconds/);
  assert.match(await row("grain").innerText(), /unused/);
  assert.equal(await page.locator("#problems li").count(), 0);
});
