// The preview: what it draws, and how it comes back from faults.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  eventually,
  expectNotice,
  expectPixel,
  labelled,
  open,
  page,
  paste,
  previewRow,
  start,
  textOf,
} from "./page.mjs";

const RED = "float4 main() : SV_Target { return float4(1, 0, 0, 1); }";

test("the picture reaches the screen, with the resolution filled in", async () => {
  await start(`cbuffer Frame : register(b0, space3) { float2 resolution; float4 tint; };
float4 main(float4 at : SV_Position) : SV_Target { return at.x < resolution.x / 2 ? tint * float4(1, 0.2, 0, 1) : 0; }`);
  await expectPixel([255, 51, 0, 255]);
  const png = await page.locator("#preview").screenshot();
  const pixels = await page.evaluate(async (bytes) => {
    const image = await globalThis.createImageBitmap(new Blob([bytes]));
    const context = new globalThis.OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return [0.45, 0.55].map((x) => context.getImageData(image.width * x, image.height / 2, 1, 1).data.join());
  }, new Uint8Array(png));
  assert.deepEqual(pixels, ["255,51,0,255", "0,0,0,255"]);
});

for (const name of ["aurora", "bloom", "mesh", "tonemap"])
  test(`the ${name} example shows a picture`, async () => {
    assert.equal(await open(`${name}.frag.hlsl`), "compiled");
    await eventually(async () => assert.ok(new Set(await previewRow()).size > 4));
  });

test("the text example shows a letter, its outline and what is behind it", async () => {
  await open("text.frag.hlsl");
  await eventually(async () => {
    const row = await previewRow();
    for (const color of [/^255,255,255,255$/, /^2(29|30),7[67],2[56],255$/, /^0,0,0,0$/])
      assert.ok(
        row.some((pixel) => color.test(pixel)),
        String(color),
      );
  });
});

test("time runs, and the mouse is followed", async () => {
  await start(`cbuffer Frame : register(b0, space3) { float time; float2 mouse; };
float4 main() : SV_Target { return float4(mouse > 100, frac(time), 1); }`);
  const expectChannels = (pattern) => eventually(async () => assert.match((await previewRow())[0], pattern));
  await page.locator("#preview").hover({ position: { x: 150, y: 50 } });
  await expectChannels(/^255,0,/);
  const [before] = await previewRow();
  await eventually(async () => assert.notEqual((await previewRow())[0], before));
  await page.locator("#preview").hover({ position: { x: 50, y: 150 } });
  await expectChannels(/^0,255,/);
});

test("an endless loop is stopped, and other values then draw", async () => {
  await start(`cbuffer B : register(b0, space3) { float stride = 0; };
float4 main(float2 uv : UV) : SV_Target {
  for (float x = 0; ; x += stride)
    if (x >= 100) return float4(x / 255, ddx(uv.y), 0, 1);
}`);
  await expectNotice("a loop that may be endless");
  await labelled("stride").fill("30");
  await expectPixel([120, 0, 0, 255]);
});

test("a driver's refusal is put in plain words, with its own text folded away", async () => {
  await start("cbuffer B : register(b0, space9) { float4 tint; };\nfloat4 main() : SV_Target { return tint; }");
  await expectNotice("needs more than this GPU allows");
  assert.ok(await page.locator("#notice pre").isHidden());
  await page.getByText("The driver's message").click();
  assert.match(await textOf("#notice pre"), /bindGroupLayoutCount/);
  await paste(RED);
  await expectPixel([255, 0, 0, 255]);
});

test("a lost device is replaced: at once the first time, and on request after that", async () => {
  const lose = () => page.evaluate(() => globalThis.devices.at(-1).destroy());
  await start("cbuffer B : register(b0, space3) { float red = 0.2; };\nfloat4 main() : SV_Target { return red; }");
  await expectPixel([51, 51, 51, 255]);
  await lose();
  await labelled("red").fill("0.4");
  await expectPixel([102, 102, 102, 255]);
  await lose();
  await expectNotice("The GPU was lost");
  await labelled("red").fill("0.6");
  await button("Try again").click();
  await expectPixel([153, 153, 153, 255]);
});

test("in a narrow window the preview stays in sight, and nothing spills sideways", async (context) => {
  const wide = page.viewportSize();
  context.after(() => page.setViewportSize(wide));
  await open("mesh.frag.hlsl");
  for (const [width, height] of [
    [900, 700],
    [390, 760],
  ]) {
    await page.setViewportSize({ width, height });
    for (const part of ["header", "#source", "#side-tabs", "#downloads"]) {
      await page.locator(part).scrollIntoViewIfNeeded();
      const box = await page.locator("#preview").boundingBox();
      assert.ok(box.y >= 0 && box.height > 150 && box.y + box.height <= height, `${part} at ${width}`);
    }
    assert.equal(await page.locator("html").evaluate((html) => html.scrollWidth), width);
  }
});
