// Links, permissions, signals and full disks must lose no source, and drop no shader.
import { spawnSync } from "node:child_process";
import { getEventListeners } from "node:events";
import fs from "node:fs";
import { compile, writePack } from "shadercross-wasm";
import { build } from "shadercross-wasm/build";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { bytesAt, command, filesIn, link, packAt, put, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, fragment, inNewProcess, rejection, returning } from "./support/shaders.mjs";

const onPosix = describe.skipIf(process.platform === "win32");
const FILES = { "s/a.frag.hlsl": `#include "v.h"\n${returning("V")}`, "s/v.h": "#define V 1" };
const buildIn = (cwd, options) => build({ cwd, shaders: ["s"], cache: false, ...options });
const namesIn = (cwd) => [...packAt(cwd)].map(({ name }) => name);

onPosix("an output", () => {
  const WAYS = {
    "a link": (cwd, source) => (link(cwd, "out", source), "out"),
    "a hard link": (cwd, source) => (fs.linkSync(`${cwd}/${source}`, `${cwd}/out`), "out"),
    "a linked folder": (cwd, source) => (link(cwd, "out", "s"), source.replace("s/", "out/")),
  };

  test.for(Object.keys(WAYS))("cannot reach a source or an include by %s", async (way) => {
    for (const source of Object.keys(FILES)) {
      const cwd = folderWith(FILES);
      const pack = WAYS[way](cwd, source);
      await expect(buildIn(cwd, { pack })).rejects.toThrow("is a source of this build");
      expect(shadercross(cwd, `s/a.frag.hlsl -d spirv -o ${pack}`).stderr).toContain("is a source of this shader");
      expect(textAt(cwd, source)).toBe(FILES[source]);
    }
  });

  test("cannot be the config, a skipped file's include, or a part of a merge", async () => {
    const config = JSON.stringify({ shaders: ["s"], typescript: "shadercross.config.json" });
    const cwd = folderWith({
      ...FILES,
      "s/lib.hlsl": '#include "w.h"',
      "s/w.h": "",
      "shadercross.config.json": config,
    });
    expect(shadercross(cwd, "build").stderr).toContain("is a source of this build");
    await expect(buildIn(cwd, { cHeader: "s/w.h" })).rejects.toThrow("is a source of this build");
    put(cwd, "a.pack", writePack([]));
    expect(shadercross(cwd, "merge a.pack --c-header a.pack").stderr).toContain("is a source of this merge");
    succeed(cwd, "merge a.pack --pack a.pack");
  });

  test("cannot be another output", async () => {
    const cwd = folderWith({ ...FILES, "a.pack": writePack([]) });
    link(cwd, "alias", "x");
    link(cwd, "here", ".");
    for (const more of [{ cHeader: "x" }, { cHeader: "alias" }, { typescript: "here/x" }, { outDir: "x" }])
      await expect(buildIn(cwd, { pack: "x", ...more })).rejects.toThrow("two outputs are both");
    for (const line of ["merge a.pack --pack x --c-header x", "s/a.frag.hlsl -d spirv -o x --depfile ./x"])
      expect(shadercross(cwd, line).stderr).toContain("two outputs are both");
    expect(fs.existsSync(`${cwd}/x`)).toBe(false);
  });

  test("is written through a link whose target is not there yet", async () => {
    const cwd = folderWith(FILES);
    link(cwd, "out.pack", "game/real.pack");
    await buildIn(cwd, { pack: "out.pack" });
    expect([fs.readlinkSync(`${cwd}/out.pack`), packAt(cwd, "game/real.pack").size]).toEqual(["game/real.pack", 1]);
  });

  test.skipIf(!fs.existsSync("/dev/full"))("is named when there is no room for it", async () => {
    const cwd = folderWith({ ...FILES, "a.dxil": "old" });
    const error = await rejection(buildIn(cwd, { pack: "/dev/full" }));
    expect(error).toMatchObject({ code: "ENOSPC", message: "cannot write /dev/full: the disk is full (ENOSPC)" });
    const line = ["-c", 'ulimit -f 1; exec "$0" "$1" s/a.frag.hlsl -o a.dxil', process.execPath, command];
    expect(spawnSync("sh", line, { cwd, encoding: "utf8" }).stderr).toContain("cannot write a.dxil: EFBIG");
    expect([filesIn(cwd), textAt(cwd, "a.dxil")]).toEqual([["a.dxil", ...Object.keys(FILES)], "old"]);
  });
});

test("a loose file's name is shortened where it would be too long", async () => {
  const cwd = folderWith(FILES);
  const axes = Object.fromEntries([..."ABCDEFGHIJK"].map((axis) => [`ENABLE_A_LONG_FEATURE_${axis}`, [1]]));
  await buildIn(cwd, { shaders: [{ files: "s", axes: { ...axes, Z: [1, 2] } }], outDir: "out", targets: [] });
  const name = expect.stringMatching(/^a\.frag@ENABLE_.{219}~[\da-f]{16}\.json$/);
  expect(filesIn(`${cwd}/out`)).toEqual([name, name]);
});

onPosix("a glob", () => {
  test.for(["b.frag.hlsl", "lib"])("does not pass over the dangling link %s, unless it is left out", async (name) => {
    const cwd = folderWith(FILES);
    link(cwd, `s/${name}`, "gone");
    await expect(buildIn(cwd, { shaders: ["s", "!**/*.old.hlsl"] })).rejects.toThrow(
      `s/${name}: it is a link to nothing`,
    );
    for (const negative of [`!s/${name}`, `!s/${name}/**`, `!**/${name}`].slice(0, name === "lib" ? 2 : 3))
      expect(await buildIn(cwd, { shaders: ["s", negative] })).toMatchObject({ compiled: 1, warnings: [] });
  });

  test("only warns of a dangling link that is unlikely to hold shaders", async () => {
    const cwd = folderWith(FILES);
    for (const name of ["notes.txt", ".#a.frag.hlsl"]) link(cwd, `s/${name}`, "gone");
    expect((await buildIn(cwd)).warnings).toMatchObject([{ code: "broken-link", file: `${cwd}/s/notes.txt` }]);
    expect((await buildIn(cwd, { shaders: ["s/*.hlsl"] })).warnings).toEqual([]);
  });

  test("follows a link within a linked folder, and ends at a circle", async () => {
    const cwd = folderWith({ "lib/b.frag.hlsl": returning(1), "lib2/c.frag.hlsl": returning(2) });
    link(cwd, "s/lib", "../lib");
    link(cwd, "lib/more", "../lib2");
    link(cwd, "lib2/back", "../lib");
    await buildIn(cwd, { pack: "out.pack" });
    expect(namesIn(cwd)).toEqual(["lib/b.frag", "lib/more/c.frag"]);
  });

  test("does not pass over a folder that it may not read", () => {
    const cwd = folderWith({ ...FILES, "s/private/b.frag.hlsl": returning(2) });
    const outcomes = inNewProcess(async (_, cwd, require) => {
      const [fs, { build }] = [require("node:fs"), require("shadercross-wasm/build")];
      const attempt = (...shaders) => build({ cwd, shaders, cache: false }).then((it) => it.compiled, String);
      const outcomes = [await attempt("s")];
      fs.chmodSync(cwd, 0o755);
      fs.chmodSync(`${cwd}/s/private`, 0);
      // Root may read anything.
      const isRoot = process.geteuid() === 0;
      if (isRoot) process.seteuid(65534);
      for (const more of [[], ["!s/private"], ["!**/private/**"]]) outcomes.push(await attempt("s", ...more));
      if (isRoot) process.seteuid(0);
      fs.chmodSync(`${cwd}/s/private`, 0o755);
      return outcomes;
    }, cwd);
    expect(outcomes).toEqual([2, expect.stringContaining("s/private: permission is denied"), 1, 1]);
  });
});

onPosix("a process that is stopped while it writes", () => {
  /** Sends itself `signal` once the first of several temporary files is written. */
  function stoppedBy(signal, cwd, prelude = "") {
    const script = `${prelude}
      const fs = require("node:fs"), { writeFileSync } = fs;
      fs.writeFileSync = (...args) => {
        (fs.writeFileSync = writeFileSync)(...args);
        process.kill(process.pid, "${signal}");
      };
      require("shadercross-wasm/build").build(${JSON.stringify({ cwd, shaders: ["s"], outDir: "out", cache: false })});`;
    return spawnSync(process.execPath, ["-e", script], { cwd: root, encoding: "utf8" });
  }
  const OUTPUTS = ["dxil", "json", "msl", "spv"].map((ending) => `a.frag.${ending}`);

  test.for(["SIGINT", "SIGTERM"])("by %s leaves no temporary file", (signal) => {
    const cwd = folderWith(FILES);
    expect([stoppedBy(signal, cwd).signal, filesIn(`${cwd}/out`)]).toEqual([signal, OUTPUTS]);
  });

  test("goes on if it handles the signal itself", () => {
    const result = stoppedBy("SIGINT", folderWith(FILES), 'process.once("SIGINT", () => console.log("mine"));');
    expect(result).toMatchObject({ status: 0, stdout: "mine\n" });
  });

  test("by SIGKILL is tidied up after, but not one that may be running elsewhere", async () => {
    const cwd = folderWith(FILES);
    stoppedBy("SIGKILL", cwd);
    expect(filesIn(`${cwd}/out`)).toEqual([expect.stringMatching(/\.tmp$/)]);
    for (const age of ["new", "old"]) put(cwd, `out/.shadercross-${age}.tmp`, "");
    fs.utimesSync(`${cwd}/out/.shadercross-old.tmp`, 0, 0);
    await buildIn(cwd, { outDir: "out" });
    expect(filesIn(`${cwd}/out`)).toEqual([".shadercross-new.tmp", ...OUTPUTS]);
  });
});

onPosix("names", () => {
  test("do not drive the terminal", () => {
    const cwd = folderWith({ "s/\x1b[2Ja.frag.hlsl": "#warning hello\n" + returning(1), "s/\x1b[2Jlib.hlsl": "" });
    const printed = ["build s --out-dir out --targets msl", "\x1b[2Jgone -o a.spv"].map((it) => shadercross(cwd, it));
    for (const { stdout, stderr } of printed) {
      expect(stdout + stderr).toContain("\uFFFD[2J");
      expect(stdout + stderr).not.toContain("\x1b");
    }
  });
});

test("the cache needs none of V8's own functions", () => {
  const cwd = folderWith(FILES);
  const counts = inNewProcess(async (_, cwd, require) => {
    const v8 = require("node:v8");
    v8.Serializer = v8.Deserializer = undefined;
    const { build } = require("shadercross-wasm/build");
    const cached = async (pack) => (await build({ cwd, shaders: ["s"], pack })).cached;
    return [await cached("first.pack"), await cached("second.pack")];
  }, cwd);
  expect([counts, bytesAt(cwd, "second.pack")]).toEqual([[0, 1], bytesAt(cwd, "first.pack")]);
});

test("calls that share a signal share one listener, which stops them all", async () => {
  const stop = new AbortController();
  const calls = Array.from({ length: 30 }, (_, n) =>
    rejection(compile(fragment(returning(n)), { signal: stop.signal, timeout: 100_000 })),
  );
  while (getEventListeners(stop.signal, "abort").length === 0) await new Promise(setImmediate);
  expect(getEventListeners(stop.signal, "abort")).toHaveLength(1);
  stop.abort("enough");
  expect([new Set(await Promise.all(calls)), getEventListeners(stop.signal, "abort")]).toEqual([
    new Set(["enough"]),
    [],
  ]);
});
