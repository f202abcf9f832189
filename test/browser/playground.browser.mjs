// Drives the built playground as a user would.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { compile } from "shadercross-wasm";
import { build } from "vite";
import { root } from "../support/cases.mjs";
import { launch, serve } from "./harness.mjs";

const outDir = fs.mkdtempSync(join(tmpdir(), "shadercross-playground-"));
await build({ root: join(root, "examples/playground"), logLevel: "error", build: { outDir } });
const [browser, server] = await Promise.all([launch(), serve(outDir)]);
after(() => Promise.all([browser.close(), server.close(), fs.promises.rm(outDir, { recursive: true })]));

const page = await browser.newPage();
const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
await page.goto(server.url);

const textOf = (selector) => page.locator(selector).innerText();
const rowsOf = (caption) => page.locator("table", { hasText: caption }).last().locator("tbody tr").allInnerTexts();

/** Waits for the result of what `action` changes. */
async function recompiled(action) {
  await page.locator("body[data-state]").waitFor();
  await page.locator("body").evaluate((body) => delete body.dataset.state);
  await action();
  return page.locator("body[data-state]").getAttribute("data-state");
}

const type = (source) => recompiled(() => page.getByLabel("HLSL source").fill(source));

/** As the page shows it, so that this also proves that the frame got to the screen. */
async function previewPixel() {
  const png = await page.locator("#preview").screenshot();
  return page.evaluate(async (bytes) => {
    const image = await globalThis.createImageBitmap(new Blob([bytes])),
      context = new globalThis.OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return [...context.getImageData(image.width / 4, image.height / 2, 1, 1).data];
  }, new Uint8Array(png));
}

const TINTED = `cbuffer Frame : register(b0, space3) { float time; float2 resolution; float4 tint; };
float4 main(float4 at : SV_Position) : SV_Target { return at.x < resolution.x / 2 ? tint * float4(1, 0.2, 0, 1) : 0; }`;

test("typing gives every text target, the tables, the time and a preview", async () => {
  assert.equal(await type(TINTED), "compiled");
  assert.match(await textOf("#status"), /^Compiled to 6 targets in [\d.]+ ms$/);
  for (const [tab, expected] of [
    ["MSL", /metal_stdlib/],
    ["HLSL", /cbuffer Frame/],
    ["Metadata", /"stage": "fragment"/],
    ["WGSL", /@group\(3\) @binding\(0\)/],
  ]) {
    await page.getByRole("tab", { name: tab, exact: true }).click();
    assert.match(await textOf("#output"), expected);
  }
  assert.deepEqual(await rowsOf("Resources"), ["Frame\tuniform\t3:0\t0\t3:0"]);
  assert.deepEqual(await rowsOf("32 bytes"), [
    "time\tfloat\t0\t4",
    "resolution\tfloat2\t4\t8",
    "padding\t\t12\t4",
    "tint\tfloat4\t16\t16",
  ]);
  let pixel;
  for (let tries = 0; tries < 50 && String(pixel) !== "255,51,0,255"; tries++) pixel = await previewPixel();
  assert.deepEqual(pixel, [255, 51, 0, 255]);
});

test("the downloads are the bytes that Node gives", async () => {
  const expected = await compile({ name: "aurora.frag.hlsl", source: TINTED }, { targets: ["spirv", "dxil", "dxbc"] });
  for (const [label, target] of [
    ["SPIR-V", "spirv"],
    ["DXIL", "dxil"],
    ["DXBC", "dxbc"],
  ]) {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: label }).click(),
    ]);
    assert.deepEqual(new Uint8Array(fs.readFileSync(await download.path())), expected[target].code);
  }
});

test("a mistake is underlined, and a user's text stays text", async () => {
  assert.equal(await type("float4 main() : SV_Target { /* é😀 */ return colour; }"), "failed");
  assert.equal(await textOf(".cm-lintRange-error"), "colour");
  assert.equal(await type("float4 main() : SV_Target { return sin(1, 2); }"), "failed");
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "sin(1, 2)");
  assert.equal(await type('#error <img src="x"><b>bold</b>\n'), "failed");
  assert.match(await textOf("#problems"), /<img src="x"><b>bold<\/b>/);
  assert.equal(await page.locator("#problems img, #problems b").count(), 0);
});

test("a target's refusal costs only its own tab", async () => {
  assert.equal(
    await type("Buffer<float4> colors : register(t0, space2);\nfloat4 main() : SV_Target { return colors[1]; }"),
    "partial",
  );
  assert.match(await textOf("#output"), /WebGPU does not support typed buffers/);
  await page.locator("#preview p", { hasText: "see the WGSL tab" }).waitFor();
  await page.getByRole("tab", { name: "MSL" }).click();
  assert.match(await textOf("#output"), /metal_stdlib/);
});

test("an example with includes opens at its stage", async () => {
  assert.equal(await recompiled(() => page.getByLabel("Example").selectOption("particles.comp.hlsl")), "compiled");
  assert.equal(await page.getByLabel("Stage").inputValue(), "compute");
  await page.locator("#preview p", { hasText: "for fragment shaders" }).waitFor();
  assert.deepEqual(faults, []);
});
