// The playground in a browser, and the things that a user does to it.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach } from "node:test";
import { setTimeout } from "node:timers/promises";
import { build } from "vite";
import { root } from "../../support/cases.mjs";
import { launch, serve } from "../harness.mjs";

const PATIENCE_MS = 60_000;

const outDir = fs.mkdtempSync(join(tmpdir(), "shadercross-playground-"));
await build({ root: join(root, "examples/playground"), logLevel: "error", build: { outDir, minify: false } });
const [browser, server] = await Promise.all([launch(), serve(outDir)]);
const close = () =>
  Promise.all([browser.close(), server.close(), fs.promises.rm(outDir, { recursive: true, force: true })]);
after(close);

const faults = [];
afterEach(() => assert.deepEqual(faults.splice(0), []));

export const home = server.url;

/** A page with storage of its own. `prepare` runs in it before its scripts. */
export async function visit(url, prepare) {
  const opened = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
  opened.setDefaultTimeout(PATIENCE_MS);
  opened.on("pageerror", (error) => faults.push(error.stack));
  if (prepare) await opened.addInitScript(prepare);
  await opened.goto(url);
  await settled(opened);
  return opened;
}

/** Waits for the result of the last change: "compiled", "partial" or "failed". */
export const settled = (on = page) => on.locator('body:has(main[aria-busy="false"])').getAttribute("data-state");

/** Runs `check` until it passes. */
export async function eventually(check) {
  for (const end = Date.now() + PATIENCE_MS; ; await setTimeout(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** Lists each device in `devices`, so that a test can lose one. */
function noteDevices() {
  const { prototype } = globalThis.GPUAdapter;
  const { requestDevice } = prototype;
  globalThis.devices = [];
  prototype.requestDevice = async function (...options) {
    globalThis.devices.push(await requestDevice.apply(this, options));
    return globalThis.devices.at(-1);
  };
}

export const page = await visit(`${home}#example=sprite.frag.hlsl`, noteDevices);
// If nothing compiles, each test would wait out its time.
if ((await settled()) !== "compiled") {
  const problems = await page.locator("#problems").innerText();
  await close();
  assert.fail(problems);
}

export const labelled = (label, on = page) => on.getByLabel(label, { exact: true });
export const tab = (name) => page.getByRole("tab", { name, exact: true });
export const button = (name) => page.getByRole("button", { name, exact: true });
export const textOf = (selector) => page.locator(selector).innerText();
export const sourceText = async (on = page) => (await on.locator("#source .cm-line").allTextContents()).join("\n");
export const clipboard = () => page.evaluate(() => navigator.clipboard.readText());

/** Pastes over all that the editor holds. */
export async function paste(source) {
  await labelled("HLSL source").press("ControlOrMeta+a");
  await page.evaluate((text) => navigator.clipboard.writeText(text), source);
  await page.keyboard.press("ControlOrMeta+v");
  await eventually(async () => assert.equal((await sourceText()).slice(0, 200), source.slice(0, 200)));
  return settled();
}

export async function open(label) {
  await labelled("Examples and drafts").selectOption({ label });
  return settled();
}

/** With nothing left of the test before. */
export async function start(source) {
  await labelled("Examples and drafts").selectOption({ label: "sprite.frag.hlsl" });
  return paste(source);
}

/** Sets each by its label: a check box to a boolean, a list to an option, and a field to a text. */
export async function setOptions(options) {
  await page.getByText("Options", { exact: true }).click();
  for (const [label, value] of Object.entries(options)) {
    const control = page.locator("#options label", { hasText: label }).locator("input, select");
    await control.focus();
    if (typeof value === "boolean") await control.setChecked(value);
    else if (await control.evaluate((it) => it.matches("select"))) await control.selectOption(value);
    else await control.fill(value);
  }
  await page.keyboard.press("Escape");
  await page.locator("#choices").waitFor({ state: "hidden" });
  return settled();
}

/** A row of pixels across the middle of the preview, each as "r,g,b,a". None while a notice covers it. */
export const previewRow = (on = page) =>
  on.locator("#preview canvas").evaluate((canvas) => {
    if (!canvas.nextElementSibling.hidden) return [];
    const { data } = canvas.getContext("2d").getImageData(0, canvas.height / 2, canvas.width, 1);
    return Array.from({ length: canvas.width }, (_, x) => data.slice(4 * x, 4 * x + 4).join());
  });

export const expectPixel = (color, on = page) =>
  eventually(async () => assert.equal((await previewRow(on))[10], color.join()));

export const expectNotice = (text) => page.locator("#notice p", { hasText: text }).waitFor();
