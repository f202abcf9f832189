// Seeded property tests: whatever is done to a good shader, it compiles or gets a clear error. wasm/fuzz goes deeper.
import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { compileSync, CompileError, initialize, reflectAll } from "shadercross-wasm";
import { beforeAll, expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";

const targets = ["spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"];
const SEEDED = { seed: 1, numRuns: 1500 };
const shaders = findCases(join(root, "test/conformance/cases"))
  .cases.filter(({ file }) => file.endsWith(".hlsl"))
  .map(({ id, file, stage, options: { hlslVersion, enable16BitTypes } }) => ({
    name: id,
    stage,
    hlslVersion,
    enable16BitTypes,
    source: fs.readFileSync(file, "utf8"),
  }));
let modules;

/** The errors of a compile, none of which may be the compiler's own. */
function errorsOf(shader, options) {
  try {
    compileSync(shader, options);
    return [];
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    const errors = error.diagnostics.filter(({ severity }) => severity === "error");
    expect(errors).not.toEqual([]);
    expect(
      errors.filter(
        ({ code, line, column }) => code === "internal" || code === "stack-overflow" || !(line > 0 && column > 0),
      ),
    ).toEqual([]);
    return errors;
  }
}

beforeAll(async () => {
  await initialize({ targets });
  modules = shaders
    .filter((shader) => errorsOf(shader, { targets: ["spirv"] }).length === 0)
    .map((shader) => compileSync(shader, { targets: ["spirv"] }).spirv.code);
});

// Unbiased, or most would fall at the very start or end.
const place = fc.noBias(fc.nat());
const pick = (items, index) => items[index % items.length];
const target = fc.constantFrom(...targets);

test("HLSL with tokens replaced or taken out", () => {
  const extras = [
    "0",
    "-1",
    "0x7fffffff",
    "1e999",
    "half",
    "double",
    "bool3",
    "float1x1",
    "inout",
    "static",
    "(",
    "}",
    "[]",
    "#",
    "##",
    "\\",
    "\0",
    "",
  ];
  const edits = fc.array(fc.tuple(place, place, fc.option(fc.constantFrom(...extras), { freq: 2 })), {
    minLength: 1,
    maxLength: 2,
  });
  let compiled = 0;
  fc.assert(
    fc.property(place, edits, target, (which, edits, target) => {
      const shader = pick(shaders, which);
      const tokens = shader.source.replace(/\/\/.*/g, "").match(/\s*(\w+|[^\w\s])/g);
      for (const [at, other, extra] of edits)
        tokens[at % tokens.length] = extra === null ? pick(tokens, other) : ` ${extra}`;
      if (errorsOf({ ...shader, source: tokens.join("") }, { targets: [target] }).length === 0) compiled++;
    }),
    SEEDED,
  );
  expect(compiled, "some must reach the back ends").toBeGreaterThan(10);
});

test("SPIR-V with a word changed", async () => {
  let compiled = 0;
  const change = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.integer());
  await fc.assert(
    fc.asyncProperty(place, place, change, target, async (which, at, change, target) => {
      const words = new Uint32Array(pick(modules, which).slice().buffer);
      words[1 + (at % (words.length - 1))] += change;
      const source = new Uint8Array(words.buffer);
      const errors = errorsOf({ source }, { targets: [target] });
      if (errors.length === 0) compiled++;
      const reflected = await reflectAll(source).then(
        () => [],
        (error) => error.diagnostics,
      );
      for (const { code, message } of [...errors, ...reflected]) {
        expect(code).not.toBe("internal");
        if (code === "invalid-spirv") expect(message).toMatch(/at word \d+: \w/);
      }
    }),
    SEEDED,
  );
  expect(compiled, "some must reach the back ends").toBeGreaterThan(10);
});

test("truncated SPIR-V is refused with the word and the cause", () => {
  fc.assert(
    fc.property(place, place, fc.boolean(), (which, at, betweenInstructions) => {
      const module = pick(modules, which);
      const instructions = instructionsOf(module);
      const length = betweenInstructions
        ? 4 * (5 + instructions.slice(0, at % instructions.length).flat().length)
        : 4 + (at % (module.length - 4));
      const [{ code, message }] = errorsOf({ source: module.subarray(0, length) });
      expect(code).toBe("invalid-spirv");
      expect(Number(/at word (\d+): \w/.exec(message)[1])).toBeLessThanOrEqual(length / 4);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test("a copy of an empty struct leaves no dead code", () => {
  const source =
    "struct Empty {}; RWStructuredBuffer<Empty> b; uint at; [numthreads(1, 1, 1)] void main() { b[at] = b[0]; }";
  expect(instructionsOf(compileSync({ source }).spirv.code).map(([opcode]) => opcode)).not.toContain(Op.Load);
});
