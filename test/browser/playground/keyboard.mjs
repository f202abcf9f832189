// The page without a pointer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { labelled, open, page, sourceText, start, tab, textOf } from "./page.mjs";

test("Tab indents, and the page says how to leave the editor", async () => {
  await start("void main() {}");
  await labelled("HLSL source").press("Tab");
  assert.equal(await sourceText(), "    void main() {}");
  assert.match(await textOf("#keys"), /Esc and then Tab/);
  // CodeMirror waits only so long for the Tab, so both keys come in one task.
  const isLeftToBrowser = await labelled("HLSL source").evaluate((editor) => {
    const press = (key, keyCode) =>
      editor.dispatchEvent(new globalThis.KeyboardEvent("keydown", { key, keyCode, bubbles: true, cancelable: true }));
    press("Escape", 27);
    return press("Tab", 9);
  });
  assert.ok(isLeftToBrowser);
  assert.equal(await sourceText(), "    void main() {}");
});

test("arrow keys move between tabs, which are one stop for Tab", async () => {
  await start("void main() {}");
  await tab("WGSL").click();
  for (const [key, expected] of [
    ["ArrowRight", "MSL"],
    ["End", "Metadata"],
    ["ArrowRight", "WGSL"],
    ["ArrowLeft", "Metadata"],
    ["Home", "WGSL"],
  ]) {
    await page.keyboard.press(key);
    assert.equal(await textOf('[aria-selected="true"]:focus'), expected);
  }
  await page.keyboard.press("Tab");
  assert.equal(await textOf(":focus"), "Find");
});

test("undo takes back edits, and never the opening of a file", async () => {
  await open("text.frag.hlsl");
  await labelled("HLSL source").press("ControlOrMeta+Home");
  await page.keyboard.type("x");
  assert.match(await sourceText(), /^x\/\/ Outlined text/);
  for (let times = 0; times < 3; times++) await page.keyboard.press("ControlOrMeta+z");
  assert.match(await sourceText(), /^\/\/ Outlined text/);
  assert.equal(await labelled("Examples and drafts").inputValue(), "#example=text.frag.hlsl");
});
