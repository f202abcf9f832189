// The limits of docs/limits.md, from just inside and from beyond, on the calling thread and on a worker.
import { setFlagsFromString } from "node:v8";
import { compile, compileSync, initialize } from "shadercross-wasm";
import { beforeAll, describe, expect, test } from "vitest";
import { hlsl, spirv } from "./support/extremes.mjs";

const MEMORY_PAGES = 512 * 16;
const TIMEOUT = 60_000;
const TARGETS = ["spirv", "dxil", "msl", "hlsl", "dxbc", "wgsl"];
/** These two languages allow less nesting, and shorter arrays, than the compiler does. */
const SMALLER = { dxbc: "unsupported-by-target", wgsl: "unsupported" };

beforeAll(async () => {
  setFlagsFromString(`--wasm-max-mem-pages=${MEMORY_PAGES}`);
  expect(() => new WebAssembly.Memory({ initial: MEMORY_PAGES + 1 })).toThrow(RangeError);
  await initialize({ targets: TARGETS });
});

/** The first error's code, or "compiled". It must be the same on both kinds of thread. */
async function outcome(shader, targets) {
  const settle = (run) =>
    Promise.resolve()
      .then(run)
      .then(
        () => "compiled",
        (error) => error.diagnostics?.find(({ severity }) => severity === "error").code ?? Promise.reject(error),
      );
  // The worker goes first, since only there can a hang be stopped.
  const onWorker = await settle(() => compile(shader, { targets, timeout: TIMEOUT }));
  expect(onWorker).not.toBe("timeout");
  expect(await settle(() => compileSync(shader, { targets }))).toBe(onWorker);
  return onWorker;
}

/** A row is a shape, a size that compiles, one that is refused, the refusal's code, and the targets that refuse the first. */
function testLimits(shapes, rows) {
  test.for(rows)("%s: %d compiles, and %d is %s", async ([shape, inside, beyond, code, refusals = {}]) => {
    if (inside)
      expect(
        await outcome(
          shapes[shape](inside),
          TARGETS.filter((target) => !refusals[target]),
        ),
      ).toBe("compiled");
    for (const [target, refusal] of Object.entries(refusals))
      expect(await outcome(shapes[shape](inside), [target])).toBe(refusal);
    expect(await outcome(shapes[shape](beyond), TARGETS)).toBe(code);
  });
}

describe("the preprocessor", () =>
  testLimits(hlsl, [
    ["source bytes", 16_000_000, 17_000_000, "limit-source-size"],
    ["includes", 200, 201, "limit-include-depth"],
    ["an include cycle", 0, 1, "limit-include-depth"],
    ["includes that double", 8, 16, "limit-include-count"],
    ["macros that double", 16, 60, "limit-macro-expansion"],
    ["a name that doubles", 10, 40, "limit-macro-expansion"],
    ["macros in arguments", 257, 258, "limit-macro-depth"],
    ["parentheses in #if", 255, 256, "limit-nesting"],
  ]));

describe("syntax", () =>
  testLimits(hlsl, [
    ...["parentheses", "calls in arguments", "intrinsics in arguments", "subscripts"].map((shape) => [
      shape,
      258,
      260,
      "limit-nesting",
    ]),
    ...["unary operators", "casts", "initialiser lists", "blocks", "namespaces", "template arguments"].map((shape) => [
      shape,
      323,
      325,
      "limit-nesting",
    ]),
    ...["ifs", "loops", "switches"].map((shape) => [shape, 322, 325, "limit-nesting", SMALLER]),
    ...["operators", "&&", "?:", "assignments", "swizzles", "commas", "else if"].map((link) => [
      `a chain of ${link}`,
      1285,
      1300,
      "limit-nesting",
    ]),
    ["a chain of methods", 640, 650, "limit-nesting"],
    ["long initialisers of statics", 1285, 1300, "limit-nesting"],
    ["long bodies of callees", 1285, 1300, "limit-nesting"],
  ]));

describe("types and templates", () =>
  testLimits(hlsl, [
    ["structs", 63, 64, "limit-exceeded"],
    ["inheritance", 63, 64, "limit-exceeded"],
    ["structs that double", 8, 40, "limit-exceeded"],
    ["array dimensions", 32, 33, "limit-exceeded"],
    ["template instantiations", 128, 129, "limit-exceeded"],
    ["templates that double", 10, 30, "limit-exceeded"],
    ["long bodies of templates", 100, 1200, "limit-exceeded"],
    ["a chain of default arguments", 340, 3000, "limit-exceeded"],
    ["long default arguments", 100, 1200, "limit-exceeded"],
    ...["local", "zeroed", "static"].map((kind) => [`a ${kind} array`, 4_000_000, 5_000_000, "too-large", SMALLER]),
    ["a shared array", 8192, 1_000_000_000, "limit-exceeded"],
    ["a copied array", 1000, 1_000_000_000, "limit-exceeded"],
    ["an array of textures", 8, 4_000_000_000, "limit-exceeded"],
    ["an array of inputs", 16, 1_000_000, "too-large"],
  ]));

describe("calls and loops", () => {
  testLimits(hlsl, [
    ["recursion", 0, 1, "recursion"],
    ["a chain of calls", 1277, 1281, "nesting-too-deep"],
    ["calls in branches", 512, 513, "nesting-too-deep", SMALLER],
    ["calls that double", 10, 60, "shader-too-large"],
  ]);

  test.for([
    ["unrolled iterations", 1_000_000],
    ["unrolled loops", 8],
  ])("too many %s stay a loop", async ([shape, size]) => {
    const { warnings } = await compile(hlsl[shape](size), { targets: ["spirv"], timeout: TIMEOUT });
    expect(warnings[0].code).toBe("loop-not-unrolled");
  });

  test("a switch has at most 16,383 cases in SPIR-V", async () => {
    expect(await outcome(hlsl.cases(16_384), ["spirv"])).toBe("limit-exceeded");
  });
});

test.for([
  ...["statics", "constants", "values", "vectors", "macros"].map((link) => `a chain of ${link}`),
  "early returns",
  "continues",
  "#if blocks",
])("what does not nest needs no stack: %s", async (shape) => {
  expect(await outcome(hlsl[shape](3000), ["spirv", "dxil", "msl"])).toBe("compiled");
});

describe("SPIR-V input", () =>
  testLimits(spirv, [
    ["the id bound", 4_194_303, 4_194_304, "limit-exceeded"],
    ["types", 255, 256, "limit-exceeded"],
    ["branches", 254, 257, "limit-exceeded"],
    ["a chain of calls", 254, 257, "limit-exceeded"],
    ["calls that double", 10, 60, "limit-exceeded"],
    ["an array", 1_000_000, 4_000_000_000, "limit-exceeded"],
  ]));

test("DXBC's 4,096 registers each hold four scalars of an array", async () => {
  const withLength = (length) => {
    const source = `float4 main(uint i : I) : SV_Target { float4 list[${length}]; list[i] = i; return list[i / 2]; }`;
    return compile({ source, stage: "fragment" }, { targets: ["dxbc"] });
  };
  expect((await withLength(4000)).dxbc.code.length).toBeGreaterThan(0);
  await expect(withLength(4097)).rejects.toThrow("more than 4096 registers");
});
