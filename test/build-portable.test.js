// One cache for many checkouts. Whatever it serves must be what a build without it gives.
import fs from "node:fs";
import { build } from "shadercross-wasm/build";
import { describe, expect, test } from "vitest";
import { bytesAt, link, put, shadercross, succeed } from "./support/command.mjs";
import { folderWith, rejection, returning } from "./support/shaders.mjs";

const TRUNCATES = "#pragma once\n#define SHORT(v) v\nfloat2 shorten(float4 v) { return SHORT(v); }\n";
const FILES = {
  "s/a.frag.hlsl": `#include "../lib/V.h"\n#include <sdk.h>\nfloat2 own(float4 v) { return v; }\n${returning("V + SDK")}`,
  "lib/v.h": '#include "shorten.h"\n#define V 1',
  "lib/shorten.h": TRUNCATES,
};

/** Two checkouts of other names and depths, and a folder of headers that stays where it is. */
function checkouts(filesIn = () => FILES) {
  const home = folderWith({ "sdk/sdk.h": "#define SDK 10" });
  const [one, two] = [`${home}/one`, `${home}/ci/work/two`];
  for (const cwd of [one, two]) for (const [name, text] of Object.entries(filesIn(home))) put(cwd, name, text);
  async function compiledIn(cwd, more) {
    const options = { cwd, shaders: ["s"], includeDirs: ["missing", "lib", `${home}/sdk`], pack: "out.pack", ...more };
    const { compiled, warnings } = await build({ ...options, cache: { dir: `${home}/cache` } });
    expect(await build({ ...options, cache: false })).toMatchObject({ written: [], warnings });
    return compiled;
  }
  return { home, one, two, compiledIn };
}

test("an entry serves another checkout, with that one's paths in its warnings", async () => {
  const { one, two, compiledIn } = checkouts();
  expect([await compiledIn(one), await compiledIn(two)]).toEqual([1, 0]);
  put(two, "lib/v.h", "#define V 2");
  expect([await compiledIn(two), await compiledIn(one)]).toEqual([1, 0]);
  put(two, "Missing/SDK.h", "#define SDK 20");
  expect(await compiledIn(two)).toBe(1);
});

test("it does so with debug information, if the include folders move along", async () => {
  const { one, two, compiledIn } = checkouts(() => ({ ...FILES, "lib/sdk.h": "#define SDK 1" }));
  const options = { debug: true, includeDirs: ["s", "lib"] };
  expect([await compiledIn(one, options), await compiledIn(two, options)]).toEqual([1, 0]);
});

test("it does not depend on the working folder, for builds and for dxc's command lines", () => {
  const { home, one, two } = checkouts();
  const flags = `-I ${home}/sdk --cache-dir ${home}/cache`;
  succeed(one, `build s ${flags}`);
  const { stdout, stderr } = succeed(`${two}/s`, `build . ${flags}`);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining("0 compiled"),
    succeed(`${two}/s`, `build . ${flags} --no-cache`).stderr,
  ]);
  expect(stderr).toContain("In file included from a.frag.hlsl:1:");

  const batches = [one, two].map((cwd) => {
    put(cwd, "lines", `s/a.frag.hlsl -T ps_6_0 -I ${home}/sdk -Fo a.dxil -MF a.d`);
    return shadercross(cwd, `dxc --batch lines --cache-dir ${home}/cache`).stdout;
  });
  expect(batches[1]).toContain("1 from the cache");
  expect(bytesAt(two, "a.dxil")).toEqual(bytesAt(one, "a.dxil"));
  expect(fs.readFileSync(`${two}/a.d`, "utf8")).not.toContain(one);
});

describe("what does not move with a checkout is never stale", () => {
  test.for([
    ["an absolute include", (home) => `${home}/one/lib/v.h`],
    ["a way out and back in", () => "../../one/lib/v.h"],
  ])("%s", async ([, pathIn]) => {
    const files = (home) => ({
      "s/a.frag.hlsl": `#include "${pathIn(home)}"\n${returning("V")}`,
      "lib/v.h": "#define V 1",
    });
    const { home, one, two, compiledIn } = checkouts(files);
    await compiledIn(one);
    for (const other of [one, `${home}/ci/work/one`]) put(other, "lib/v.h", "#define V 2");
    expect(await compiledIn(two)).toBe(1);
  });

  test.for([
    ["s/a.frag.hlsl", 'printf("in " __FILE__)'],
    ["lib/v.h", 'printf("in " __FILE__)'],
  ])("__FILE__ in %s", async ([file, call]) => {
    const files = { "s/a.frag.hlsl": '#include "v.h"', "lib/v.h": "" };
    files[file] = `float4 main() : SV_Target0 { ${call}; return 1; }`;
    const { one, two, compiledIn } = checkouts(() => files);
    for (const cwd of [one, two]) expect(await compiledIn(cwd, { targets: ["spirv"] })).toBe(1);
    expect(await compiledIn(two, { targets: ["spirv"], pack: "other.pack" })).toBe(0);
  });

  test.skipIf(process.platform === "win32")("two names of one file, under #pragma once", async () => {
    const header = "#pragma once\n#ifdef V\n#undef V\n#define V 2\n#else\n#define V 1\n#endif";
    const source = `#include "a.h"\n#include "b.h"\n${returning("V")}`;
    const { one, two, compiledIn } = checkouts(() => ({
      "s/a.frag.hlsl": source,
      "lib/a.h": header,
      "lib/b.h": header,
    }));
    link(two, "lib/b.h", "a.h");
    expect([await compiledIn(one), await compiledIn(two)]).toEqual([1, 1]);
  });
});

test.skipIf(process.platform !== "linux")("an error quotes paths as they are", async () => {
  const cwd = folderWith({ "a.frag.hlsl": '#include "ab.h"', "Ab.h": "", "aB.h": "" });
  const [cached, plain] = await Promise.all(
    [{}, false].map((cache) => rejection(build({ cwd, shaders: ["."], cache }))),
  );
  expect(cached.diagnostics).toEqual(plain.diagnostics);
  expect(plain.message).toContain(`'${cwd}/ab.h' is ambiguous`);
});
