// Changes that reach a build by another way than a write to one of its files.
import fs from "node:fs";
import { compile } from "shadercross-wasm";
import { watch } from "shadercross-wasm/build";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { filesIn, link, packAt, put, start } from "./support/command.mjs";
import { folderWith, fragment, returning } from "./support/shaders.mjs";

const PATIENCE = { timeout: 100_000, interval: 10 };
const SHADER = { "s/a.frag.hlsl": `#include <v.h>\n${returning("V")}` };
const value = (number) => `#define V ${number}`;

function watching(cwd, options) {
  const [outcomes, stop] = [[], new AbortController()];
  const all = { cwd, shaders: ["s"], pack: "out/out.pack", cache: false, signal: stop.signal, ...options };
  const ended = watch(all, (outcome) => outcomes.push(outcome));
  onTestFinished(() => (stop.abort(), ended));
  return {
    outcomes,
    fails: () => vi.waitUntil(() => outcomes.at(-1) instanceof Error, PATIENCE),
    async gives(number) {
      const { spirv } = await compile(fragment(returning(number)));
      await vi.waitFor(() => {
        expect(outcomes.at(-1)).toHaveProperty("written");
        expect(packAt(cwd, "out/out.pack").get("a.frag").spirv).toEqual(spirv);
      }, PATIENCE);
    },
  };
}

function spyOn(name) {
  const spy = vi.spyOn(fs, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

describe.skipIf(process.platform === "win32")("watch sees", () => {
  test("a parent of an include folder being swapped", async () => {
    const cwd = folderWith({ ...SHADER, "x/sdk/lib/include/v.h": value(1), "x/new/lib/include/v.h": value(2) });
    const { gives } = watching(cwd, { includeDirs: ["x/sdk/lib/include"] });
    await gives(1);
    fs.renameSync(`${cwd}/x/sdk`, `${cwd}/x/old`);
    fs.renameSync(`${cwd}/x/new`, `${cwd}/x/sdk`);
    await gives(2);
    put(cwd, "x/sdk/lib/include/v.h", value(3));
    await gives(3);
  });

  test("a link in a chain being retargeted, and its target being deleted and restored", async () => {
    const cwd = folderWith({ ...SHADER, "one/v.h": value(1), "two/v.h": value(2) });
    link(cwd, "s/v.h", "../links/current/v.h");
    link(cwd, "links/current", "../one");
    const { gives, fails } = watching(cwd);
    await gives(1);
    link(cwd, "links/current", "../two");
    await gives(2);
    fs.rmSync(`${cwd}/two/v.h`);
    await fails();
    put(cwd, "two/v.h", value(3));
    await gives(3);
  });

  test("a linked shader's target being deleted and restored", async () => {
    const cwd = folderWith({ "far/a.hlsl": returning(1), "s/b.frag.hlsl": returning(0) });
    link(cwd, "s/a.frag.hlsl", "../far/a.hlsl");
    const { gives, fails } = watching(cwd);
    await gives(1);
    fs.rmSync(`${cwd}/far`, { recursive: true });
    await fails();
    put(cwd, "far/a.hlsl", returning(2));
    await gives(2);
  });

  test("an edit by way of a hard link", async () => {
    const cwd = folderWith({ ...SHADER, "far/w.h": value(1) });
    fs.linkSync(`${cwd}/far/w.h`, `${cwd}/s/v.h`);
    const { gives } = watching(cwd);
    await gives(1);
    put(cwd, "far/w.h", value(2));
    await gives(2);
  });

  test("a linked config being edited", async () => {
    const config = (N) => JSON.stringify({ shaders: [{ files: "s", axes: { N } }] });
    const cwd = folderWith({ "s/a.frag.hlsl": returning("N"), "far/config.json": config([1]) });
    link(cwd, "shadercross.config.json", "far/config.json");
    const running = start(cwd, "build --watch");
    await vi.waitUntil(() => running.output.includes("Watching"), PATIENCE);
    put(cwd, "far/config.json", config([1, 2]));
    await vi.waitUntil(() => running.output.includes("2 shaders"), PATIENCE);
  });
});

test.skipIf(process.platform !== "linux")("a log in a watched folder does not make it look again", async () => {
  const cwd = folderWith({ ...SHADER, "s/v.h": value(1), "s/game.log": "" });
  // Enough of other programs' files, in the folders above, would be worth a look.
  const watchFolder = fs.watch;
  spyOn("watch").mockImplementation((folder, onEvent) =>
    watchFolder(folder, folder.startsWith(cwd) ? onEvent : () => {}),
  );
  const { gives, outcomes } = watching(cwd);
  await gives(1);
  const listings = spyOn("readdirSync");
  const looks = () => listings.mock.calls.filter(([folder, options]) => folder === `${cwd}/s` && options).length;
  for (let line = 0; line < 20; line++) {
    fs.appendFileSync(`${cwd}/s/game.log`, "a frame\n");
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  // The watch may still have been settling after its first build.
  expect([looks() <= 4, outcomes.length]).toEqual([true, 1]);
});

test("an output that cannot be replaced is tried again, and reported once", async () => {
  const cwd = folderWith({ ...SHADER, "s/v.h": value(1) });
  const renames = spyOn("renameSync").mockImplementation(() => {
    throw Object.assign(new Error("EPERM"), { code: "EPERM" });
  });
  const { gives, outcomes } = watching(cwd, { cHeader: "out/out.h" });
  await vi.waitUntil(() => renames.mock.calls.length >= 2 && outcomes.length > 0, PATIENCE);
  expect(filesIn(`${cwd}/out`)).toEqual([]);
  renames.mockRestore();
  await gives(1);
  expect(outcomes).toMatchObject([{ code: "EPERM", message: expect.stringContaining("out.pack") }, { compiled: 1 }]);
});
