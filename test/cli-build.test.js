// `shadercross build`, `merge` and `inspect`.
import fs from "node:fs";
import { compile, writePack } from "shadercross-wasm";
import { describe, expect, test, vi } from "vitest";
import { bytesAt, filesIn, packAt, put, shadercross, start, succeed, textAt } from "./support/command.mjs";
import { folderWith, fragment, returning } from "./support/shaders.mjs";

const config = (more) =>
  JSON.stringify({ shaders: [{ files: "s/*.hlsl", axes: { N: [1, 2, 3] } }], pack: "out.pack", ...more });
const FILES = { "s/a.frag.hlsl": returning("N"), "s/b.frag.hlsl": returning("N * 10") };

test("globs and flags give loose files, and a summary", () => {
  const folder = folderWith(FILES);
  const line = "build s/*.hlsl !s/b.* -DN=1 --targets spirv,MSL --out-dir out";
  expect(succeed(folder, line).stdout).toMatch(/^1 shader \(1 compiled, 0 cached\) in [\d.]+ s; wrote out/);
  expect(filesIn(`${folder}/out`)).toEqual(["a.frag.json", "a.frag.msl", "a.frag.spv"]);
  expect(succeed(folder, line).stdout).toMatch(/\(0 compiled, 1 cached\).*no output changed/);
  expect(shadercross(folder, "build s --out-dir out")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("failed with 2 errors"),
  });
});

test("debug information does not depend on the working folder", () => {
  const folder = folderWith(FILES);
  succeed(folder, "build s -g -DN=1 --pack out.pack");
  succeed(`${folder}/s`, "build . -g -DN=1 --pack out.pack");
  expect(bytesAt(folder, "s/out.pack")).toEqual(bytesAt(folder, "out.pack"));
});

describe("a config file", () => {
  test("in TypeScript has its paths from its own folder, and flags win over it", async () => {
    const folder = folderWith({
      "game/s/a.frag.hlsl": `#include <b.h>\n${returning("A + B + C")}`,
      "game/lib/b.h": "#define C 100",
      "game/shadercross.config.ts": `import { type BuildOptions, defineConfig } from "shadercross-wasm/build";
        const defines: BuildOptions["defines"] = { A: 1, B: 2 };
        export default defineConfig({ shaders: ["s"], includeDirs: ["lib"], defines, pack: "out.pack" });`,
    });
    succeed(folder, "build --config game/shadercross.config.ts -DB=20");
    expect(packAt(folder, "game/out.pack").get("a.frag").spirv).toEqual(
      (await compile(fragment(returning(121)))).spirv,
    );
  });

  test.for([
    ["json", Buffer.from(`\uFEFF${config()}\r\n\0`)],
    ["json", Buffer.from(config(), "utf16le").swap16()],
    ["mjs", Buffer.from(`\uFEFF// note\rexport default ${config()}`, "utf16le")],
    ["cjs", Buffer.from(`// caf\xe9\nmodule.exports = ${config()}`, "latin1")],
  ])("is read as people save it: %#", ([extension, bytes]) => {
    const folder = folderWith({ ...FILES, [`shadercross.config.${extension}`]: bytes });
    succeed(folder, "build");
    expect(packAt(folder).size).toBe(6);
  });

  test.for([
    [Buffer.from(config({ pack: "caf\xe9.pack" }), "latin1"), "save the file as UTF-8"],
    ['{\n  "shaders": ["s"],\n}', /cannot load shadercross.config.json: .*line 3/],
    [config({ output: "a" }), "config.output is not an option"],
    [config({ shaders: [{ files: "s/a.frag.hlsl", name: "../a" }] }), "config.shaders[0].name must be a relative path"],
  ])("with a mistake is refused: %#", ([text, message]) => {
    const { status, stderr } = shadercross(folderWith({ ...FILES, "shadercross.config.json": text }), "build");
    expect([status, stderr]).toEqual([
      1,
      expect[typeof message === "string" ? "stringContaining" : "stringMatching"](message),
    ]);
  });
});

test("merged shards, and the code made from them, are those of one build", () => {
  const folder = folderWith({
    ...FILES,
    "shadercross.config.json": config({ cHeader: "out.h", typescript: "out.ts" }),
  });
  for (const share of [1, 2]) succeed(folder, `build --shard ${share}/2 --pack ${share}.pack --no-cache`);
  expect([packAt(folder, "1.pack").size, packAt(folder, "2.pack").size, fs.existsSync(`${folder}/out.h`)]).toEqual([
    3,
    3,
    false,
  ]);
  succeed(folder, "merge 2.pack 1.pack --pack merged.pack --c-header merged.h --typescript merged.ts");
  succeed(folder, "build --embed --c-prefix Game");
  fs.renameSync(`${folder}/out.h`, `${folder}/embedded.h`);
  succeed(folder, "build");
  for (const extension of ["pack", "h", "ts"])
    expect(bytesAt(folder, `merged.${extension}`)).toEqual(bytesAt(folder, `out.${extension}`));
  expect(textAt(folder, "embedded.h")).toContain("Game");
  expect(textAt(folder, "embedded.h").length).toBeGreaterThan(
    textAt(folder, "out.h").length + bytesAt(folder, "out.pack").length,
  );
  expect(shadercross(folder, "build --shard 3/2").stderr).toContain("--shard takes i/n");
  expect(shadercross(folder, "merge out.pack out.h --pack out.pack").stderr).toContain("out.h");
});

test("--watch follows the config, and outlives a mistake in it", async () => {
  const folder = folderWith({ ...FILES, "shadercross.config.mjs": `export default ${config()}` });
  const running = start(folder, "build --watch");
  const printed = (text) => vi.waitFor(() => expect(running.output).toContain(text), 100_000);
  await printed("6 shaders");
  put(folder, "shadercross.config.mjs", "export default {");
  await printed("cannot load shadercross.config.mjs");
  put(folder, "shadercross.config.mjs", `export default ${config().replace("1,2,3", "1,2,3,4")}`);
  await printed("8 shaders (2 compiled, 6 cached)");
});

describe("inspect", () => {
  const source = `
struct Light { float3 direction; float power; };
cbuffer Scene : register(b0, space3) { float3x4 view; Light lights[2]; };
Texture2D albedo : register(t0, space2);
SamplerState linearly : register(s0, space2);
float4 main(float2 uv : TEXCOORD0) : SV_Target0 { return albedo.Sample(linearly, uv) * lights[1].power; }`;

  test.for(["a.frag.hlsl", "a.spv", "a.pack"])("shows the bindings and layouts of %s", async (file) => {
    const shader = await compile(fragment(source));
    const { stdout } = succeed(
      folderWith({ "a.frag.hlsl": source, "a.spv": shader.spirv.code, "a.pack": writePack([shader]) }),
      `inspect ${file}`,
    );
    const lines = stdout.split("\n").map((line) => line.trim().replace(/ {2,}/g, " | "));
    expect(lines).toEqual(
      expect.arrayContaining([
        "SDL GPU: samplers 1, storage textures 0, storage buffers 0, uniform buffers 1",
        "albedo | texture | 2d float | 2 | 0 | sampler 0 | texture 0",
        "0 | 64 | 16 | view | float3x4",
        "64 | 32 | 16 | lights | Light[2]",
        "76 | 4 | power | float",
        expect.stringMatching(/\| float2 \| 0 \| TEXCOORD0$/),
      ]),
    );
  });

  test("picks variants of a pack, and names a file that is damaged", async () => {
    const variants = await Promise.all(
      [1, 2].map((N) => compile(fragment(source, { name: "lit.frag", variant: { N } }))),
    );
    const pack = writePack(variants);
    const folder = folderWith({
      "a.pack": pack,
      "cut.pack": pack.subarray(0, 100),
      "cut.spv": variants[0].spirv.code.subarray(0, 42),
    });
    expect(JSON.parse(succeed(folder, "inspect a.pack lit.frag -DN=2 --json").stdout)).toEqual([
      { name: "lit.frag", variant: { N: 2 }, metadata: variants[1].metadata },
    ]);
    for (const file of ["cut.pack", "cut.spv"])
      expect(shadercross(folder, `inspect ${file}`)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(file),
      });
  });
});
