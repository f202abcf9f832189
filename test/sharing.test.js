// What a thread keeps from one shader to the next never changes a result.
import { inspect } from "node:util";
import fc from "fast-check";
import { compileAllSettled, CompileError, compileSync, initialize } from "shadercross-wasm";
import { beforeAll, expect, test } from "vitest";
import { family, nearestKin } from "./support/families.mjs";

beforeAll(() => initialize());

/** The library replaces an instance that an exception has left. */
function replaceInstance() {
  const key = Object.getOwnPropertySymbols(globalThis).find((it) => it.description?.startsWith("shadercross-wasm "));
  const abandon = () => {
    throw new Error("abandoned");
  };
  expect(() => globalThis[key].get("compiler.wasm").call(abandon)).toThrow("abandoned");
}

/** As text, which is far quicker to compare than arrays of bytes. */
const textOf = (result) =>
  JSON.stringify(result instanceof CompileError ? result.diagnostics : result, (_, value) =>
    value instanceof Uint8Array ? Buffer.from(value).toString("base64") : value,
  );

function resultOf(shader) {
  try {
    return textOf(compileSync(shader));
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    expect(error.diagnostics.map(({ code }) => code)).not.toContain("internal");
    return textOf(error);
  }
}

function freshResultOf(shader) {
  replaceInstance();
  return resultOf(shader);
}

test("a shader that is one change from the last gives what a new instance gives", () => {
  const expected = nearestKin.map(freshResultOf);
  expect(expected.filter((text) => text.includes('"metadata"')).length).toBeGreaterThan(0.9 * expected.length);
  nearestKin.forEach((shader, at) => {
    expect(resultOf(nearestKin[0])).toBe(expected[0]);
    expect(resultOf(shader), `change ${at}`).toBe(expected[at]);
  });
});

test("sources with the same tokens each get the warnings that their own pragmas leave", () => {
  const OFF = "#pragma warning(disable : 3206 4000)";
  const linesWith = (first, second, third) => {
    const source = `static const float filler[] = { ${"1, ".repeat(1100)} };
      ${first}
      float cut(float2 v) { return v; }
      ${second}
      float4 main() : SV_Target { float unset; return cut(filler[0]) + unset; }
      ${third}`;
    return compileSync({ name: "a.frag", source }, { targets: ["spirv"] }).warnings.map(({ line }) => line);
  };
  for (let round = 0; round < 2; round++) {
    expect(linesWith(OFF, "", "")).toEqual([]);
    expect(linesWith("", "", "")).toEqual([3, 5]);
    expect(linesWith("", OFF, "")).toEqual([3]);
    expect(linesWith("\n", "", OFF)).toEqual([4, 6]);
    expect(linesWith(OFF, "", "#pragma unknown")).toEqual([6]);
  }
});

test("any order, subset and concurrency give what new instances give", async () => {
  const picks = fc.array(fc.nat(), { minLength: 12, maxLength: 24 });
  // A timeout sends every shader to a worker.
  const threads = fc.constantFrom({ concurrency: 1 }, { concurrency: 2 }, { timeout: 100_000 });
  const property = fc.asyncProperty(family, picks, threads, async (shaders, picks, options) => {
    const expected = shaders.map(freshResultOf);
    const order = picks.map((pick) => pick % shaders.length);
    const results = await compileAllSettled(
      order.map((at) => shaders[at]),
      options,
    );
    results.forEach(({ value, reason }, at) => expect(textOf(value ?? reason)).toBe(expected[order[at]]));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a result's metadata, which is read late, is a property like any other", () => {
  const result = () => compileSync(nearestKin[0]);
  const { metadata } = result();
  expect(metadata.stage).toBe("fragment");
  expect(Object.keys(result())).toEqual(["name", "stage", "spirv", "metadata", "warnings", "dependencies"]);
  for (const copy of [{ ...result() }, structuredClone(result()), JSON.parse(JSON.stringify(result()))])
    expect(copy.metadata).toEqual(metadata);
  expect(Object.assign(result(), { metadata: 1 }).metadata).toBe(1);
  expect(Object.assign(Object.seal(result()), { metadata: 1 }).metadata).toBe(1);
  const frozen = Object.freeze(result());
  expect(frozen.metadata).toBe(frozen.metadata);
  expect(() => (frozen.metadata = 1)).toThrow(TypeError);
  expect(inspect(result())).toBe(inspect({ ...result() }));
});
