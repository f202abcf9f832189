// Work outlasts a reload, another example and the Back button, and an address shares it.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  clipboard,
  eventually,
  expectPixel,
  home,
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
  visit,
} from "./page.mjs";

const WORK = `#include "green.h" // é😀
cbuffer B : register(b0, space3) { float red = 0; };
float4 main() : SV_Target { return float4(red, GREEN, BLUE, 1); }`;
const COLOR = [51, 102, 153, 255];

const list = labelled("Examples and drafts");
const draftAddresses = () =>
  list.locator('[label="Your drafts"] option').evaluateAll((all) => all.map((it) => it.value));
const expectSource = (pattern) => eventually(async () => assert.match(await sourceText(), pattern));

test("all of the work comes back: on a reload, at the bare address, and from a link in another browser", async () => {
  await start(WORK);
  await tab("green.h").click();
  await paste("#define GREEN 0.4");
  await setOptions({ Defines: "BLUE=0.6" });
  await labelled("red").fill("0.2");
  await button("Copy link").click();
  await button("Copied").waitFor();
  const link = await clipboard();
  await page.waitForURL((url) => url.href === link);
  for (const load of [() => page.reload(), () => page.goto(home)]) {
    await load();
    await expectPixel(COLOR);
    await labelled("HLSL source").press("ControlOrMeta+z");
    assert.equal(await sourceText(), WORK);
  }
  const other = await visit(link);
  assert.equal(await sourceText(other), WORK);
  await expectPixel(COLOR, other);
  await other.close();
});

test("each draft outlasts other examples and other drafts, until it is discarded", async () => {
  const before = await draftAddresses();
  await start("void main() { /* one */ }");
  await paste("void main() { /* first */ }");
  await start("void main() { /* second */ }");
  await open("bloom.frag.hlsl");
  const [, first, ...rest] = await draftAddresses();
  assert.deepEqual(rest, before);
  await list.selectOption(first);
  assert.equal(await sourceText(), "void main() { /* first */ }");
  await button("Discard draft").click();
  assert.ok(!(await draftAddresses()).includes(first));
  await page.goBack();
  await expectSource(/first/);
});

test("Back and Forward bring the editor and the controls along", async () => {
  const controls = async () => {
    await settled();
    return [await list.inputValue(), await page.locator("#stage").inputValue(), await textOf("#files")];
  };
  await start("void main() { /* mine */ }");
  await page.locator("#stage").selectOption("vertex");
  const draft = await list.inputValue();
  await open("fill.comp.hlsl");
  await page.goBack();
  await expectSource(/mine/);
  assert.deepEqual(await controls(), [draft, "vertex", "shader.hlsl"]);
  await page.goForward();
  await expectSource(/numthreads/);
  assert.deepEqual(await controls(), ["#example=fill.comp.hlsl", "", "fill.comp.hlsl"]);
});

test("an address that was cut short says so, and costs no draft", async () => {
  await start("void main() { /* whole */ }");
  const before = await draftAddresses();
  await page.goto(home + before[0].slice(0, -20));
  await page.getByRole("alert").filter({ hasText: "cut short" }).waitFor();
  assert.deepEqual(await draftAddresses(), before);
});

test("where nothing can be stored, the page says so and the address still holds the work", async () => {
  await open("fill.comp.hlsl");
  await page.evaluate(() => {
    globalThis.Storage.prototype.setItem = () => {
      throw new Error("full");
    };
  });
  await paste("void main() { /* unstored */ }");
  assert.match(await textOf("#alert"), /cannot store your draft/);
  await page.waitForURL(/#work=/);
  await page.reload();
  await expectSource(/unstored/);
});
