import { compile, compileAll, readPack, variantsOf, writePack } from "shadercross-wasm";
import { expect, test } from "vitest";
import { fragment, returning } from "./support/shaders.mjs";

const shader = fragment(`#ifdef FOG\n${returning("LIGHTS + 0.5")}#else\n${returning("LIGHTS")}#endif`);
const axes = { FOG: [false, true], LIGHTS: [2, 4, 8] };
const valuesOf = (more) =>
  variantsOf({ ...shader, axes, ...more }).map(({ variant }) => Object.values(variant).join(" "));
const switches = (count) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`S${at}`, [false, true]]));

test("every combination is a variant, and the last axis changes fastest", () => {
  expect(valuesOf()).toEqual(["false 2", "false 4", "false 8", "true 2", "true 4", "true 8"]);
  expect(variantsOf(shader)).toEqual([shader]);
});

test("an exclusion is a set of values or a function", () => {
  expect(valuesOf({ exclude: [{ FOG: true, LIGHTS: [2, "4"] }, ({ FOG, LIGHTS }) => !FOG && LIGHTS > 4] })).toEqual([
    "false 2",
    "false 4",
    "true 8",
  ]);
});

test("each variant is compiled with its values, which win over defines, and is found by them", async () => {
  const variants = variantsOf({ ...shader, defines: { LIGHTS: 9 }, axes, exclude: [{ FOG: true, LIGHTS: 8 }] });
  const pack = readPack(writePack(await compileAll(variants, { defines: { FOG: true } })));
  expect(pack.size).toBe(5);
  for (const { variant } of variants)
    expect(pack.get(shader.name, variant)).toEqual({ ...(await compile(shader, { defines: variant })), variant });
  expect(pack.get(shader.name, { LIGHTS: 4, FOG: true }).msl.code).toContain("4.5");
  expect(pack.get(shader.name, { LIGHTS: 8, FOG: true })).toBeUndefined();
});

test("the limit is 100,000 combinations, and more are refused before any is made", () => {
  const digits = Object.fromEntries([..."ABCDE"].map((axis) => [axis, [...Array(10).keys()]]));
  expect(variantsOf({ ...shader, axes: digits })).toHaveLength(100_000);
  const refusal = new RangeError(
    "shader.axes has 131072 combinations before exclusions, and the limit for one shader is 100000",
  );
  expect(() => variantsOf({ ...shader, axes: switches(17), exclude: [() => expect.unreachable()] })).toThrow(refusal);
  expect(() => variantsOf({ ...shader, axes: switches(5000) })).toThrow(RangeError);
});

test.each([
  [{ axes: ["FOG"] }, /^shader\.axes must be a plain object/],
  [{ axes: { FOG: true } }, /^shader\.axes\.FOG must be an array of values/],
  [{ axes: { FOG: [] } }, /^shader\.axes\.FOG must have at least one value/],
  [{ axes: { FOG: [1, true] } }, /^shader\.axes\.FOG must have distinct values, but true repeats/],
  [{ axes: { FOG: ["a\nb"] } }, /^shader\.axes\.FOG must be a string of one line/],
  [{ axes: { "NO FOG": [1] } }, /^each name in shader\.axes must be a macro name/],
  [{ exclude: { FOG: true } }, /^shader\.exclude must be an array/],
  [{ exclude: [{ FGO: true }] }, /^each name in shader\.exclude\[0\] must be an axis \(FOG, LIGHTS\), not "FGO"/],
  [
    { exclude: [{ LIGHTS: 3 }] },
    /^shader\.exclude\[0\]\.LIGHTS must be among the values of its axis \(2, 4, 8\), not 3/,
  ],
  [{ exclude: [{}] }, /^shader\.exclude must leave at least one variant/],
  [{ stage: "pixel" }, /^shader\.stage must be one of/],
])("%j is refused", (more, message) => {
  expect(() => valuesOf(more)).toThrow(message);
});

test("compile points to variantsOf", async () => {
  await expect(compile({ ...shader, axes })).rejects.toThrow(
    /shader\.axes must be expanded first: compile variantsOf\(shader\)/,
  );
});
