// The C library's first header, its pack functions and its example, on real SDL3 and lavapipe.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { root } from "../../support/cases.mjs";
import { bin } from "../../tools/reference.mjs";
import { folderWith, run, runWithSdl, SDL_HEADERS, SDL_LIBRARY } from "../packs/tools.mjs";
import { buildC, here, library, SANITIZERS, SHARED, STATIC } from "./library.mjs";

const build = (source, ...flags) => buildC(source, ...SDL_HEADERS, ...flags, ...SDL_LIBRARY);

test("the library exports what its headers declare, and no more, under SDL_shadercross's version", () => {
  const folder = join(library, "include/SDL3_shadercross");
  const headers = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".h"));
  const text = headers.map((name) => fs.readFileSync(join(folder, name), "utf8")).join("\n");
  const declared = text.matchAll(/^(?!static)\w[^(\n]*\b((?:SDL_)?Shader(?:Cross|Pack)_\w+)\(/gm);
  const expected = [...declared].map(([, name]) => `${name}@@SDL3_shadercross_0.0.0`).sort();
  const symbols = run(library, "nm", "--dynamic", "--defined-only", "libSDL3_shadercross.so.0");
  assert.deepEqual(symbols.match(/\S+@@\S+/g).sort(), expected);
  assert.equal(expected.filter((name) => name.startsWith("SDL_")).length, 15);
});

test("the functions hold on eight threads, under the address and leak sanitizers", () => {
  assert.equal(runWithSdl(folderWith(), build(here("functions.c"), ...SHARED, ...SANITIZERS)), "all is right\n");
});

test("each kind of device gets its format, from the static library", () => {
  assert.equal(runWithSdl(root, build(here("devices.c"), ...STATIC, ...SANITIZERS)), "all is right\n");
});

for (const [source, flags] of Object.entries({
  "HLSL, through SDL_shadercross's functions": [`-DFROM_HLSL="${root}/shaders"`],
  "a pack, through the exported functions": ["-Wl,--no-as-needed"],
}))
  test(`the pixels are right from ${source}`, () => {
    const folder = folderWith();
    run(folder, process.execPath, join(root, "examples/sprites/build.mjs"));
    const program = build(here("sprites.c"), `-I${folder}`, ...flags, ...SHARED);
    assert.match(runWithSdl(folder, program), /^\.RRR\.\.GGG\.\.YYWW\.$/m);
  });

test("the example draws, reloads a shader and a header, and outlives a mistake", { timeout: 120_000 }, async (t) => {
  const folder = folderWith();
  fs.cpSync(join(root, "shaders"), folder, { recursive: true });
  const program = build(join(root, "examples/hot-reload/hot-reload.c"), ...SHARED);
  const env = { ...process.env, SDL_VIDEO_DRIVER: "offscreen" };
  const child = spawn(join(bin, "in-sid"), [program, folder], { env, stdio: ["ignore", "pipe", "inherit"] });
  t.after(() => child.kill("SIGKILL"));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async (pattern) => {
    for (let line; !(line = await lines.next()).done;) if (pattern.test(line.value)) return line.value;
  };
  const edit = (name, from, to) => {
    fs.writeFileSync(join(folder, "new"), fs.readFileSync(join(folder, name), "utf8").replace(from, to));
    fs.renameSync(join(folder, "new"), join(folder, name));
  };

  assert.match(await next(/^compiled/), /^compiled \d\d shaders to spirv/);
  assert.equal(await next(/^the middle/), "the middle is 255 255 0");
  edit("fill.comp.hlsl", "= color;", "= colour;");
  assert.match(await next(/error/), /fill\.comp\.hlsl:\d+:\d+: error: .*colour/);
  edit("fill.comp.hlsl", "= colour;", "= color.bgra;");
  assert.equal(await next(/^the middle/), "the middle is 0 255 255");
  edit("include/color.hlsli", /$/, "#define linearToSrgb(color) (1 - color)\n");
  assert.equal(await next(/^the middle/), "the middle is 255 0 0");
  child.kill("SIGTERM");
  assert.deepEqual(await once(child, "exit"), [0, null]);
});
