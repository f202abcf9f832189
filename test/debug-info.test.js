// What a debugger is told of functions, scopes and variables.
import { compile, reflect } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { blocksOf, stepsInOrder, stepsOnAllPaths } from "./support/debugger.mjs";
import { dxilCode } from "./support/dxil-debug.mjs";
import { PARTS, probingShader } from "./support/probes.mjs";
import { fragment, rejection, returning } from "./support/shaders.mjs";
import { Info, infoTest, isSameCode, textOf } from "./support/spirv-debug.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";

const TARGETS = ["spirv", "dxil"];
const OUT = "RWStructuredBuffer<int> o : register(u0, space1);";
const compute = (source, more) => ({ name: "test.comp.hlsl", source, ...more });
const main = (body, before = "") => compute(`${OUT} ${before}\n[numthreads(1, 1, 1)] void main() {\n${body}\n}`);
const build = (shader, target, options) => compile(shader, { targets: [target], debug: true, ...options });
const read = async (shader, target, options) => blocksOf(target, (await build(shader, target, options))[target].code);
const steps = async (shader, target) => stepsInOrder(await read(shader, target));
const stores = async (shader, target) => (await steps(shader, target)).filter((step) => step.stored);
const declared = (steps) => [...new Set(steps.map((step) => step.changed))].filter(Boolean);

describe.each(TARGETS)("%s", (target) => {
  test("shows each assignment at its line, although all of them were folded", async () => {
    const all = await steps(main("int a = 2;\nint b = a * 3;\na += b;\no[0] = a;"), target);
    expect(all.map(({ line, variables }) => [line, variables])).toEqual([
      [3, { a: 2 }],
      [4, { a: 2, b: 6 }],
      [5, { a: 8, b: 6 }],
      [6, { a: 8, b: 6 }],
    ]);
  });

  test("knows the names, types and values of variables of every shape", async () => {
    const source = main(
      `float3 v = float3(1, 2, 3); float2x3 m = { 1, 2, 3, 4, 5, 6 }; uint list[2] = { 7, 8 };
      Light light = { v.zy, true, -1, -2 }; v.y = 0.5; m[1][0] = 9; light.ids[1] = count++;
      o[0] = 1;`,
      "struct Light { float2 at; bool isOn; int ids[2]; }; static int count = 4;",
    );
    const all = await steps(source, target);
    expect(Object.fromEntries(declared(all).map((it) => [it.name, it.type]))).toEqual({
      v: "float3",
      m: "float2x3",
      list: "uint[2]",
      light: "Light { float2 at, bool isOn, int[2] ids }",
      count: "int",
    });
    expect(all.at(-1).variables).toEqual({
      v: [1, 0.5, 3],
      m: [1, 2, 3, 9, 5, 6],
      list: [7, 8],
      light: [3, 2, 1, -1, 4],
      count: 5,
    });
  });

  test("gives each inlined call its stack, its parameters and its file", async () => {
    const header = "void put(int at, inout int sum) {\n  sum += at;\n  o[at] = sum;\n}";
    const source = `${OUT}
      #include "put.h"
      struct Pair { int first; void twice(int sum) {
        put(first, sum);
        put(first + 2, sum);
        o[0] = sum;
      } };
      [numthreads(1, 1, 1)] void main() {
        Pair pair = { 3 };
        pair.twice(10);
      }`;
    const all = await steps(compute(source, { includes: { "put.h": header } }), target);
    expect(all.filter((it) => it.stored).map(({ file, stack, variables }) => [file, stack, variables])).toEqual([
      ["put.h", "main:10 twice:4 put:3", { at: 3, sum: 13 }],
      ["put.h", "main:10 twice:5 put:3", { at: 5, sum: 18 }],
      ["test.comp.hlsl", "main:10 twice:6", { this: 3, sum: 18 }],
    ]);
    expect(declared(all).map((it) => `${it.name} ${it.parameter}`)).toEqual([
      "pair undefined",
      "this 1",
      "sum 2",
      "at 1",
      "sum 2",
    ]);
  });

  test.for([
    [2021, { x: 1 }],
    [2018, { x: 1, i: 2 }],
  ])("keeps variables to their blocks, through an unrolled loop of HLSL %s", async ([hlslVersion, after]) => {
    const body = `int x = 1;
      { int x = 2, y = 3; o[0] = x; }
      [unroll] for (int i = 0; i < 2; i++) { int square = i * i + 5; o[2 * i] = square; }
      o[0] = x;`;
    expect((await stores({ ...main(body), hlslVersion }, target)).map((it) => it.variables)).toEqual([
      { x: 2, y: 3 },
      { x: 1, i: 0, square: 5 },
      { x: 1, i: 1, square: 6 },
      after,
    ]);
  });

  test("shows constants, which no statement computes", async () => {
    const all = await stores(
      main("const int n = 2 + 1;\n{ const float2 v = n; const bool b = 2; o[0] = 1; } o[2] = n;"),
      target,
    );
    expect(all.map((it) => it.variables)).toEqual([{ n: 3, v: [3, 3], b: 1 }, { n: 3 }]);
  });

  test("says that a value is gone, and does not show the one before", async () => {
    const [before, after] = await stores(main("int x = 5; o[1] = x;\nx = o[2] * 7;\no[3] = 0;"), target);
    expect([before.variables, after.variables]).toEqual([{ x: 5 }, { x: null }]);
  });

  test("points to the memory of an array with a computed index", async () => {
    const body = "Table t; t.count = 3;\nt.items[o[0]] = 1;\no[1] = t.items[o[2]];";
    const all = await stores(main(body, "struct Table { int count; int items[3]; };"), target);
    expect(all.at(-1).variables).toEqual({ t: [3, "memory", "memory", "memory"] });
  });

  test("shows those members of a buffer's struct that are loaded", async () => {
    const before = "struct S { int used, unused; }; StructuredBuffer<S> all : register(t0);";
    const [{ stored, variables }] = await stores(main("S s = all[o[0]];\no[1] = s.used;", before), target);
    expect(variables).toEqual({ s: [stored[0], null] });
  });

  test("shows bit-fields that share a word under all their names", async () => {
    const all = await steps(main("B b = { 1, 1 }; o[0] = 0;", "struct B { uint low : 4, high : 4; };"), target);
    expect([declared(all)[0].type, all.at(-1).variables.b]).toEqual(["B { uint low|high }", 17]);
  });

  test("in random programs, shows what is stored, on every path, and leaves the code as it is", async () => {
    let probes = 0;
    for (let seed = 1; seed <= Number(process.env.PROBES ?? 25); seed++) {
      const source = probingShader(seed);
      const [lines, shader] = [source.split("\n"), compute(source)];
      const [plain, debug] = await Promise.all([false, true].map((debug) => build(shader, target, { debug })));
      const [one, other] = [plain, debug].map((it) => it[target].code);
      const isSame = target === "spirv" ? isSameCode(one, other) : `${dxilCode(one)}` === `${dxilCode(other)}`;
      expect(isSame, source).toBe(true);
      const blocks = blocksOf(target, other);
      for (const { line, stored, variables } of [...stepsInOrder(blocks), ...stepsOnAllPaths(blocks)]) {
        const [, probed] = (stored && /^o\[\d+] = (.*);$/.exec(lines[line - 1])) ?? [];
        if (!probed) continue;
        const shown = PARTS[probed] ? variables[PARTS[probed][0]][PARTS[probed][1]] : variables[probed];
        if (shown !== stored[0]) expect(shown, `line ${line} of\n${source}`).toBe(stored[0]);
        probes++;
      }
    }
    expect(probes).toBeGreaterThan(300);
  });

  test("follows variables through the passes that run again for a discard", async () => {
    const source = `Texture2D<float> image : register(t0, space2); SamplerState smooth : register(s0, space2);
      float main(float x : X) : SV_Target0 {
        float level = 2;
        if (x < 0) discard;
        float texel = image.Sample(smooth, x);
        return texel;
      }`;
    const { stored, variables } = (await stores(fragment(source), target)).at(-1);
    expect(variables).toMatchObject({ level: 2, texel: stored[0] });
  });

  test("describes a huge array in part", async () => {
    const all = await stores(main("int huge[1000]; o[0] = 1;"), target);
    expect(all[0].variables.huge.slice(255, 257)).toEqual([0, null]);
  });

  test("leaves the variables out of a shader that would have too many changes, and says so", async () => {
    const body = `int4x4 m[64];\n${"take(m); ".repeat(600)}\no[0] = 1;`;
    const shader = main(body, "void take(int4x4 m[64]) {}");
    const { warnings, [target]: output } = await build(shader, target);
    expect(warnings.map((it) => it.code)).toEqual(["debug-variables-omitted"]);
    expect(stepsInOrder(blocksOf(target, output.code))).toMatchObject([{ stack: "main:5", variables: {} }]);
  });
});

describe("SPIR-V", () => {
  const shader = main("int x = o[0];\no[1] = shared_[x];", "groupshared int shared_[4]; cbuffer C { float2 size; };");

  test("has each file's text, in pieces if it is long", async () => {
    const source = `// ${"é".repeat(200_000)}\n${returning(1)}`;
    const { sources } = await read(fragment(source), "spirv");
    expect(sources.map(({ name, text }) => [name, text === source])).toEqual([["test.frag.hlsl", true]]);
  });

  test("names resources and shared memory", async () => {
    const { globals } = await read(shader, "spirv");
    expect(globals).toMatchObject({ C: "C { float2 size }", shared_: "int[4]", o: expect.stringContaining("int[0]") });
  });

  test("can be read and reflected again", async () => {
    const [plain, debug] = await Promise.all([false, true].map((debug) => build(shader, "spirv", { debug })));
    const again = ({ spirv }) => compile({ source: spirv.code }, { targets: ["spirv"] });
    expect(isSameCode((await again(debug)).spirv.code, (await again(plain)).spirv.code)).toBe(true);
    expect(await reflect(debug.spirv.code)).toEqual(await reflect(plain.spirv.code));
  });

  test("asks for no feature for the sake of a variable", async () => {
    const source = main("double unused = 1; uint64_t wide = 2; o[0] = 1;");
    const [plain, debug] = await Promise.all([false, true].map((debug) => build(source, "spirv", { debug })));
    expect(isSameCode(plain.spirv.code, debug.spirv.code)).toBe(true);
  });

  async function kindsIn(options) {
    const all = instructionsOf((await build(shader, "spirv", options)).spirv.code);
    const has = (op, length = 0) => all.some((it) => it[0] === op && it.length > length);
    const hasInfo = (info, length = 0) => all.filter(infoTest(all)).some((it) => it[4] === info && it.length > length);
    const kinds = {
      ...{ file: has(Op.Source, 3), text: has(Op.Source, 4), lines: has(Op.Line), tool: has(Op.ModuleProcessed) },
      ...{ variables: hasInfo(Info.Value), source: hasInfo(Info.Source, 6) },
      extension: all.some(([op, ...name]) => op === Op.Extension && textOf(name) === "SPV_KHR_non_semantic_info"),
    };
    return Object.keys(kinds)
      .filter((kind) => kinds[kind])
      .join(" ");
  }

  test.for([
    [{}, "file text lines variables source extension"],
    [{ vulkanVersion: "1.3", spirvExtensions: [] }, "file text lines variables source"],
    [{ spirvExtensions: ["SPV_KHR_multiview"] }, "file text lines"],
    [{ spirvDebug: ["file"] }, "file"],
    [{ spirvDebug: ["source"] }, "file text"],
    [{ spirvDebug: ["line", "tool"], vulkanVersion: "1.1" }, "file text lines tool"],
    [{ spirvDebug: ["vulkan"] }, "variables extension"],
    [{ spirvDebug: ["vulkan", "source"] }, "variables source extension"],
    [{ spirvDebug: ["vulkan-with-source"] }, "variables source extension"],
  ])("with %j has %s", async ([options, kinds]) => {
    expect(await kindsIn(options)).toBe(kinds);
  });

  test.for([
    [{ spirvDebug: ["vulkan"], spirvExtensions: [] }, /SPV_KHR_non_semantic_info, which is not among/],
    [{ spirvDebug: ["line"], debug: false }, /spirvDebug needs debug/],
  ])("refuses %j", async ([options, message]) => {
    expect((await rejection(build(shader, "spirv", options))).message).toMatch(message);
  });
});
