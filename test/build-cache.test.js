import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { compile } from "shadercross-wasm";
import { build } from "shadercross-wasm/build";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { bytesAt, filesIn, packAt, put, start } from "./support/command.mjs";
import { folderWith, fragment, returning } from "./support/shaders.mjs";

const CACHE = ".shadercross-cache";
const entriesIn = (cwd) =>
  filesIn(`${cwd}/${CACHE}`)
    .filter((name) => /^\w\/\w{64}$/.test(name))
    .map((name) => `${cwd}/${CACHE}/${name}`);
const spirvOf = async (value) => (await compile(fragment(returning(value)))).spirv;

/** Options for `count` variants of a shader that returns V + N. */
function project(count) {
  const cwd = folderWith({ "s/a.frag.hlsl": `#include "v.h"\n${returning("V + N")}`, "lib/v.h": "#define V 1000" });
  return {
    cwd,
    shaders: [{ files: "s", axes: { N: Array.from({ length: count }, (_, n) => n) } }],
    includeDirs: ["lib"],
    pack: "out.pack",
  };
}

async function expectBuild(options, compiled, value) {
  expect((await build(options)).compiled).toBe(compiled);
  expect(packAt(options.cwd).get("a.frag", { N: 0 }).spirv).toEqual(await spirvOf(value));
}

describe("the key", () => {
  test("is the contents of the source and its includes, not their times", async () => {
    const options = project(1);
    await expectBuild(options, 1, 1000);
    const { mtime } = fs.statSync(`${options.cwd}/lib/v.h`);
    put(options.cwd, "lib/v.h", "#define V 2000");
    fs.utimesSync(`${options.cwd}/lib/v.h`, mtime, mtime);
    await expectBuild(options, 1, 2000);
    put(options.cwd, "s/a.frag.hlsl", returning(5));
    await expectBuild(options, 1, 5);
    put(options.cwd, "s/a.frag.hlsl", `#include "v.h"\n${returning("V + N")}`);
    put(options.cwd, "lib/v.h", "#define V 1000");
    await expectBuild(options, 0, 1000);
  });

  test.for(["s/v.h", "s/V.H"])("changes when %s newly shadows an include, and back", async (name) => {
    const options = project(1);
    await expectBuild(options, 1, 1000);
    put(options.cwd, name, "#define V 7");
    await expectBuild(options, 1, 7);
    fs.rmSync(`${options.cwd}/${name}`);
    await expectBuild(options, 0, 1000);
  });

  test("follows __has_include, and includes in memory", async () => {
    const options = project(1);
    put(options.cwd, "lib/v.h", '#if __has_include("local.h")\n#define V 2\n#else\n#define V 1\n#endif');
    await expectBuild(options, 1, 1);
    put(options.cwd, "s/local.h", "");
    await expectBuild(options, 1, 2);
    for (const value of [3, 4]) await expectBuild({ ...options, includes: { "v.h": `#define V ${value}` } }, 1, value);
  });

  test("is the same on a worker, where a timeout sends the shader", async () => {
    const options = project(1);
    await expectBuild({ ...options, timeout: 100_000 }, 1, 1000);
    await expectBuild(options, 0, 1000);
  });

  test("holds the options", async () => {
    const options = project(1);
    for (const more of [
      {},
      { targets: ["msl"] },
      { defines: { A: 1 } },
      { debug: true },
      { hlslVersion: 2018 },
      { mslVersion: "2.3" },
    ]) {
      expect((await build({ ...options, ...more })).compiled).toBe(1);
    }
  });

  test("holds the compiler's version", async () => {
    const options = project(1);
    await build(options);
    const copy = folderWith({});
    for (const name of ["package.json", "dist/build.cjs", "wasm/pkg/compiler.wasm"])
      put(copy, name, bytesAt(root, name));
    const compiledByCopy = () => {
      const script = `require("./dist/build.cjs").build(${JSON.stringify(options)}).then(({ compiled }) => console.log(String(compiled)))`;
      return spawnSync(process.execPath, ["-e", script], {
        cwd: copy,
        env: { ...process.env, NODE_PATH: `${root}/node_modules` },
        encoding: "utf8",
      }).stdout;
    };
    expect(compiledByCopy()).toBe("0\n");
    // A custom section with a name of one letter.
    fs.appendFileSync(`${copy}/wasm/pkg/compiler.wasm`, Uint8Array.of(0, 2, 1, 120));
    expect(compiledByCopy()).toBe("1\n");
  });

  test("is of the bytes that were compiled, even if the file is saved during the build", async () => {
    const options = { ...project(3), concurrency: 1 };
    await build({ ...options, onProgress: () => put(options.cwd, "lib/v.h", "#define V 2000") });
    await expectBuild(options, 3, 2000);
  });
});

test("warnings and entry points come from the cache too", async () => {
  const cwd = folderWith({ "a.hlsl": '[shader("pixel")] float2 ps(float4 v : V) : SV_Target0 { return v; }' });
  const first = await build({ cwd, shaders: ["a.hlsl"] });
  expect(first).toMatchObject({ compiled: 1, warnings: [{ line: 1 }] });
  expect(await build({ cwd, shaders: ["a.hlsl"] })).toEqual({ ...first, compiled: 0, cached: 1 });
});

test.for([
  ["a changed byte", (bytes) => bytes.map((byte, at) => (at === bytes.length >> 1 ? ~byte : byte))],
  ["half its length", (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ["nothing in it", () => ""],
])("an entry with %s is rebuilt", async ([, damage]) => {
  const options = project(2);
  await build(options);
  // The two outcomes, their route through the includes, and the build's receipt.
  const compiled = [];
  for (const file of entriesIn(options.cwd)) {
    fs.writeFileSync(file, damage(fs.readFileSync(file)));
    fs.rmSync(`${options.cwd}/out.pack`);
    compiled.push((await build(options)).compiled);
    await expectBuild(options, 0, 1000);
  }
  expect(compiled.sort()).toEqual([0, 1, 1, 2]);
});

test("variants keep their entries, however many routes they take through the includes", async () => {
  const options = project(20);
  const headers = options.shaders[0].axes.N.map((n) => [`${n}.h`, `#define V ${n + 5}`]);
  for (const [name, text] of headers) put(options.cwd, `lib/${name}`, text);
  put(options.cwd, "lib/v.h", headers.map(([name], n) => `#if N == ${n}\n#include "${name}"\n#endif\n`).join(""));
  await expectBuild(options, 20, 5);
  put(options.cwd, "lib/19.h", "#define V 1");
  await expectBuild(options, 1, 5);
});

describe("a build with nothing to do", () => {
  test("opens no entry, and still reports its progress", async () => {
    const options = project(3);
    await build(options);
    for (const file of entriesIn(options.cwd)) if (fs.readFileSync(file).includes("metal_stdlib")) fs.rmSync(file);
    const progress = [];
    expect(await build({ ...options, onProgress: (...step) => progress.push(step.join("/")) })).toEqual({
      compiled: 0,
      cached: 3,
      written: [],
      warnings: [],
    });
    expect(progress).toEqual(["1/3", "2/3", "3/3"]);
  });

  test("is not one whose output was changed, even at the same size and time", async () => {
    const options = project(1);
    await build(options);
    const [file, good] = [`${options.cwd}/out.pack`, bytesAt(options.cwd, "out.pack")];
    const { mtime } = fs.statSync(file);
    fs.writeFileSync(file, good.toReversed());
    fs.utimesSync(file, mtime, mtime);
    expect(await build(options)).toMatchObject({ compiled: 0, written: [file] });
    expect(bytesAt(options.cwd, "out.pack")).toEqual(good);
  });

  test("is not one whose function excludes other variants", async () => {
    const options = project(3);
    for (const out of [1, 2]) {
      await build({ ...options, shaders: [{ ...options.shaders[0], exclude: [({ N }) => N === out] }] });
      expect([...packAt(options.cwd)].map(({ variant }) => variant.N)).toEqual([0, 3 - out]);
    }
  });
});

test("it stays within its bound, keeps what was used last, and removes nothing else", async () => {
  const options = { ...project(4), cache: { maxBytes: 200_000 } };
  put(options.cwd, `${CACHE}/a/notes.txt`, "mine");
  await build(options);
  for (let round = 0; round < 12; round++) {
    await build({ ...options, defines: { ROUND: round } });
    expect(
      entriesIn(options.cwd).reduce((sum, file) => sum + Math.max(4096, fs.statSync(file).size), 0),
    ).toBeLessThanOrEqual(200_000);
    expect((await build(options)).compiled).toBe(0);
  }
  expect((await build({ ...options, defines: { ROUND: 0 } })).compiled).toBe(4);
  expect(filesIn(`${options.cwd}/${CACHE}`)).toContain("a/notes.txt");
});

test("a cache that cannot be written costs a warning", async () => {
  const options = { ...project(1), cache: { dir: "lib/v.h" } };
  expect(await build(options)).toMatchObject({ compiled: 1, warnings: [{ code: "cache-unwritable" }] });
});

test.for([2 ** 30, 100_000])("builds at once share a cache of %i bytes and an output", async (maxBytes) => {
  const options = { ...project(100), cache: { maxBytes } };
  put(options.cwd, "shadercross.config.json", JSON.stringify(options));
  const builds = [1, 2, 3].map(() => start(options.cwd, "build"));
  expect(await Promise.all(builds.map(({ exited }) => exited))).toEqual([0, 0, 0]);
  for (const { output } of builds) expect(output).not.toContain("warning");
  expect(await build({ ...options, cache: false })).toMatchObject({ written: [] });
  expect(await build(options)).toMatchObject({ written: [] });
});

/** Runs in a process of its own, and kills it halfway through the first write for which `isFatal` holds. */
async function buildUntilKilled(fs, build, options, isFatal) {
  const { writeFileSync } = fs;
  let done = 0;
  fs.writeFileSync = (file, bytes, more) => {
    if (!isFatal(file, done)) return writeFileSync(file, bytes, more);
    writeFileSync(file, bytes.subarray(0, bytes.length >> 1), more);
    process.kill(process.pid, "SIGKILL");
  };
  await build({ ...options, onProgress: (count) => (done = count) });
}

test.for([
  ["an entry of the cache", (file, done) => done === 15 && /[\da-f]{64}$/.test(file), 25],
  ["the pack", (file) => typeof file === "number", 0],
])(
  "after a build is killed while it writes %s, the old pack and the cache still serve",
  async ([, isFatal, remaining]) => {
    const options = project(40);
    await build(options);
    const old = bytesAt(options.cwd, "out.pack");
    put(options.cwd, "lib/v.h", "#define V 2000");
    const script = `(${buildUntilKilled})(require("node:fs"), require("shadercross-wasm/build").build, ${JSON.stringify(options)}, ${isFatal})`;
    const { status, stderr } = spawnSync(process.execPath, ["-e", script], { cwd: root, encoding: "utf8" });
    expect([status === 0, stderr]).toEqual([false, ""]);

    expect(bytesAt(options.cwd, "out.pack")).toEqual(old);
    await expectBuild(options, remaining, 2000);
    expect(await build({ ...options, cache: false })).toMatchObject({ written: [] });
    put(options.cwd, "lib/v.h", "#define V 1000");
    await expectBuild(options, 0, 1000);
  },
);
