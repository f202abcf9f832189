import fs from "node:fs";
import { compile, compileAll, CompileError, variantsOf, writePack } from "shadercross-wasm";
import { build, watch } from "shadercross-wasm/build";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bytesAt, filesIn, packAt, put } from "./support/command.mjs";
import { folderWith, fragment, rejection, returning } from "./support/shaders.mjs";

const vertex = (name) => `float4 ${name}() : SV_Position { return 1; }\n`;
const pixel = (name) => `float4 ${name}() : SV_Target0 { return 1; }\n`;

/** Builds the files, and gives what the pack holds. */
async function built(files, options) {
  const cwd = folderWith(files);
  await build({ cwd, shaders: ["."], pack: "out.pack", cache: false, ...options });
  return [...packAt(cwd)].map(
    ({ name, stage, variant }) => `${name} ${stage}${variant ? ` ${JSON.stringify(variant)}` : ""}`,
  );
}

describe("entry points", () => {
  test("are found through macros and includes, and not in comments or dead branches", async () => {
    const source = `#include "shared.hlsli"
#define MARK(stage) [sha##der(#stage)]
// [shader("vertex")] ${vertex("commented")}
/* [shader("vertex")] */ ${vertex("plain")}
#if 0
[shader("vertex")] ${vertex("dead")}
#endif
MARK(pixel) ${pixel("ps")}
[shader("compute")] [numthreads(1, 1, 1)] void cs();
void cs() {}`;
    const found = await built({ "lit.hlsl": source, "shared.hlsli": `[shader("vertex")] ${vertex("vs")}` });
    expect(found).toEqual(["lit.cs compute", "lit.ps fragment", "lit.vs vertex"]);
  });

  test("are each variant's own, and main is one without a mark", async () => {
    const files = { "a.frag.hlsl": `${pixel("main")}#if SHADOW\n[shader("vertex")] ${vertex("vs")}#endif` };
    const found = await built(files, { shaders: [{ files: "*.hlsl", axes: { SHADOW: [0, 1] } }] });
    expect(found).toEqual([
      'a.frag fragment {"SHADOW":0}',
      'a.frag fragment {"SHADOW":1}',
      'a.frag.vs vertex {"SHADOW":1}',
    ]);
  });

  describe("under __SHADER_TARGET_STAGE", () => {
    const source = (
      forPixels,
    ) => `#if __SHADER_TARGET_STAGE == __SHADER_STAGE_VERTEX\n[shader("vertex")] ${vertex("main")}
#elif __SHADER_TARGET_STAGE == __SHADER_STAGE_PIXEL\n[shader("pixel")] ${forPixels}\n#else\n#error no such stage\n#endif`;

    test("are looked for under each stage", async () => {
      expect(await built({ "a.hlsl": source(pixel("main")) })).toEqual(["a.fragment fragment", "a.vertex vertex"]);
    });

    test("are not lost to a syntax error", async () => {
      await expect(built({ "a.hlsl": source("float4 main( {") })).rejects.toThrow(/a\.hlsl:5:\d+: error/);
    });
  });

  test("can be chosen by name or by stage", async () => {
    const files = { "a.hlsl": `[shader("vertex")] ${vertex("vs")}[shader("pixel")] ${pixel("ps")}${pixel("other")}` };
    const shaders = [
      { files: "a.hlsl", stage: "vertex" },
      { files: "a.hlsl", stage: "fragment", entryPoint: "other", name: "b/c" },
    ];
    expect(await built(files, { shaders })).toEqual(["a.vs vertex", "b/c fragment"]);
  });

  test.for([
    [`[shader("geometry")] [maxvertexcount(1)] void gs() {}`, "SDL GPU has no geometry shaders"],
    [`namespace n { [shader("pixel")] ${pixel("ps")} }`, "must be declared at global scope"],
  ])("that cannot be compiled are not passed over: %#", async ([source, message]) => {
    await expect(built({ "a.hlsl": `[shader("vertex")] ${vertex("vs")}${source}` })).rejects.toThrow(message);
  });

  test("may be missing from a header, but not from a file that names a stage", async () => {
    const cwd = folderWith({ "common.hlsl": "float one() { return 1; }", "a.frag.hlsl": returning(1) });
    expect(await build({ cwd, shaders: ["*.hlsl"] })).toMatchObject({
      compiled: 1,
      warnings: [{ code: "missing-entry-point" }],
    });
    put(cwd, "b.frag.hlsl", pixel("mian"));
    await expect(build({ cwd, shaders: ["*.hlsl"] })).rejects.toThrow(
      /b\.frag\.hlsl: error: the entry point 'main' is not defined \(these could be one: 'mian'\).*\[shader/s,
    );
  });
});

describe("files", () => {
  const files = {
    "s/a.frag.hlsl": returning(1),
    "s/post [old]/B.frag.HLSL": returning(2),
    "s/wip/c.frag.hlsl": "broken",
    "s/.#a.frag.hlsl": "broken",
  };

  test("are named from the folder that the globs share, or from root", async () => {
    expect(await built(files, { shaders: ["s", "!s/wip"] })).toEqual(["a.frag fragment", "post [old]/B.frag fragment"]);
    expect(await built(files, { shaders: ["s/post [old]/*.HLSL", "s/{a,z}.frag.hlsl"], root: "." })).toEqual([
      "s/a.frag fragment",
      "s/post [old]/B.frag fragment",
    ]);
  });

  test("take a group's options before a glob's", async () => {
    const shaders = ["s/*.hlsl", { files: "s/a.frag.hlsl", axes: { A: [1, 2] }, exclude: [{ A: 1 }] }];
    expect(await built(files, { shaders })).toEqual(['a.frag fragment {"A":2}']);
  });

  test("have one name however the file system spells an accent", async () => {
    expect(await built({ "cafe\u0301.frag.hlsl": returning(1) })).toEqual(["caf\u00e9.frag fragment"]);
  });

  test("may be SPIR-V", async () => {
    expect(
      await built({ "a.spv": (await compile(fragment(returning(1)))).spirv.code }, { shaders: ["*.spv"] }),
    ).toEqual(["a fragment"]);
  });

  test.for([
    [{ shaders: ["t/*.hlsl"] }, "no file matches t/*.hlsl (options.shaders[0])"],
    [{ shaders: ["s/*.hlsl", "!s"] }, "has an entry point"],
    [{ shaders: "s" }, "options.shaders must be an array"],
    [{ shaders: [{}] }, "options.shaders[0].files must be"],
    [{ shaders: ["s/*.hlsl"], shard: { index: 3, count: 2 } }, "options.shard.index must be from 1 to 2"],
    [{ shaders: ["s/*.hlsl"], root: "s/wip" }, "options.root must hold every shader"],
    [{ shaders: ["s/*.hlsl"], outDir: "s", targets: ["hlsl"] }, "is a source of this build"],
    [{ shaders: ["s/*.hlsl", { files: "s/post*/*", name: "a.frag" }] }, "two shaders are both named a.frag"],
    [{ shaders: ["s/*.hlsl", { files: "s/post*/*", name: "A.frag" }], outDir: "out" }, "differ only in letter case"],
    ...["../a", "/a", "a/../../b", "..\\a", "C:a"].map((name) => [
      { shaders: [{ files: "s/*.hlsl", name }], outDir: "out" },
      "options.shaders[0].name must be",
    ]),
  ])("refuses %j", async ([options, message]) => {
    await expect(built(files, options)).rejects.toThrow(message);
  });
});

describe("outputs", () => {
  test("loose files have the variant in their names, which cannot leave the folder", async () => {
    const cwd = folderWith({ "s/a.frag.hlsl": returning(1) });
    await build({
      cwd,
      shaders: [{ files: "s", axes: { A: [false, "/../../b"] } }],
      outDir: "out",
      targets: ["spirv"],
      cache: false,
    });
    const names = ["a.frag", "a.frag@A=%2f..%2f..%2fb"].flatMap((name) => [`out/${name}.json`, `out/${name}.spv`]);
    expect(filesIn(cwd)).toEqual([...names, "s/a.frag.hlsl"]);
    expect(bytesAt(cwd, "out/a.frag.spv")).toEqual((await compile(fragment(returning(1)))).spirv.code);
  });

  test("are the same when they are too large to be held in memory", async () => {
    const cwd = folderWith({ "a.frag.hlsl": `// ${"kept as debug information ".repeat(40_000)}\n${returning("N")}` });
    const axes = { N: Array.from({ length: 24 }, (_, n) => n) };
    const options = { targets: ["spirv"], debug: true };
    await build({
      cwd,
      shaders: [{ files: "*.hlsl", axes }],
      pack: "out.pack",
      outDir: "out",
      cache: false,
      ...options,
    });
    const shaders = await compileAll(variantsOf({ path: `${cwd}/a.frag.hlsl`, axes }), options);
    const pack = bytesAt(cwd, "out.pack");
    expect(pack.length).toBeGreaterThan(20 << 20);
    expect(Buffer.compare(pack, writePack(shaders.map((shader) => ({ ...shader, name: "a.frag" }))))).toBe(0);
    for (const { variant, spirv } of shaders)
      expect(Buffer.compare(bytesAt(cwd, `out/a.frag@N=${variant.N}.spv`), spirv.code)).toBe(0);
  });

  test("are written only where they change, and are not taken for sources", async () => {
    const options = {
      cwd: folderWith({ "a.frag.hlsl": returning(1), "b.frag.hlsl": returning(2) }),
      shaders: ["."],
      outDir: "out",
      targets: ["hlsl"],
    };
    await build(options);
    put(options.cwd, "b.frag.hlsl", returning(3));
    expect(await build(options)).toMatchObject({
      compiled: 1,
      cached: 1,
      written: [expect.stringMatching(/b\.frag\.hlsl$/)],
    });
  });

  test("stay as they were if one shader fails, and the error names its variant", async () => {
    const cwd = folderWith({ "a.frag.hlsl": returning(1) });
    const options = { cwd, shaders: [{ files: "*.hlsl", axes: { N: [1, 2, 3] } }], pack: "out.pack", outDir: "out" };
    await build(options);
    const outputs = () => [bytesAt(cwd, "out.pack"), bytesAt(cwd, "out/a.frag@N=1.spv")];
    const before = outputs();
    put(cwd, "a.frag.hlsl", `#if N > 1\n#error too many\n#endif\n${returning(2)}`);
    const error = await rejection(build(options));
    expect(error).toBeInstanceOf(CompileError);
    expect(error.diagnostics).toMatchObject([{ line: 2, rendered: expect.stringContaining("note: in a.frag [N=2]") }]);
    expect(outputs()).toEqual(before);
  });

  test("stay as they were if one cannot be written", async () => {
    const cwd = folderWith({ "a.frag.hlsl": returning(1), "out/a.frag.spv": "old", "out.pack/taken": "" });
    await expect(build({ cwd, shaders: ["*.hlsl"], outDir: "out", pack: "out.pack" })).rejects.toThrow(
      "it is a folder",
    );
    expect([filesIn(`${cwd}/out`), bytesAt(cwd, "out/a.frag.spv").length]).toEqual([["a.frag.spv"], 3]);
  });
});

test("progress counts the entry points, and a signal stops the build", async () => {
  const files = { "a.hlsl": `[shader("vertex")] ${vertex("vs")}[shader("pixel")] ${pixel("ps")}` };
  const onProgress = vi.fn();
  await built(files, { onProgress });
  expect(onProgress.mock.calls).toEqual([
    [1, 2],
    [2, 2],
  ]);
  await expect(built(files, { signal: AbortSignal.abort(new Error("enough")) })).rejects.toThrow("enough");
});

test("watch builds after each change that matters, also after a failure", async () => {
  const cwd = folderWith({ "s/a.frag.hlsl": `#include <v.h>\n${returning("V")}`, "second/v.h": "#define V 1" });
  const [outcomes, stop] = [[], new AbortController()];
  const watching = watch(
    { cwd, shaders: ["s"], includeDirs: ["first/lib", "second"], pack: "s/out.pack", signal: stop.signal },
    (outcome) => outcomes.push(outcome),
  );
  onTestFinished(() => (stop.abort(), watching));
  const after = async (change) => {
    change();
    await vi.waitUntil(() => outcomes.length > 0, 100_000);
    return outcomes.shift();
  };
  const valueIs = async (value) =>
    expect(packAt(cwd, "s/out.pack").get("a.frag").spirv).toEqual((await compile(fragment(returning(value)))).spirv);

  expect(await after(() => {})).toMatchObject({ compiled: 1 });
  expect(await after(() => put(cwd, "second/v.h", '#include "gone.h"'))).toBeInstanceOf(CompileError);
  await after(() => put(cwd, "second/gone.h", "#define V 2"));
  await valueIs(2);
  await after(() => put(cwd, "first/lib/v.h", "#define V 3"));
  await valueIs(3);
  expect(await after(() => put(cwd, "s/new/b.frag.hlsl", returning(4)))).toMatchObject({ compiled: 1, cached: 1 });
  expect(await after(() => fs.rmSync(`${cwd}/s/new`, { recursive: true }))).toMatchObject({ compiled: 0, cached: 1 });
  expect([packAt(cwd, "s/out.pack").size, outcomes]).toEqual([1, []]);
});
