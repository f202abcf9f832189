// `reflect` and `inspect` on DXIL and DXBC. The conformance run has DXC's and FXC's.
import fc from "fast-check";
import { compile, CompileError } from "shadercross-wasm";
import { reflect, reflectAll } from "shadercross-wasm/reflect";
import { describe, expect, test } from "vitest";
import { shadercross, succeed } from "./support/command.mjs";
import { comparable } from "./support/containers.mjs";
import { nativeStages } from "./support/native-stages.mjs";
import { folderWith, rejection } from "./support/shaders.mjs";

const source = `
  struct Light { float3 direction; float power; };
  cbuffer Scene : register(b0, space3) { float3x4 view; Light lights[2]; };
  Texture2D albedo : register(t0, space2);
  SamplerState linearly : register(s0, space2);
  StructuredBuffer<Light> more : register(t1, space2);
  float4 shade(float4 at : SV_Position, centroid float2 uv : TEXCOORD0, uint index : TEXCOORD1) : SV_Target0 {
    return albedo.Sample(linearly, uv) * lights[1].power * more[index].power + at.x;
  }`;
const lit = { name: "lit.frag", source, entryPoint: "shade" };
const compiled = (shader, target, options) => compile(shader, { ...options, targets: [target] });
const codeOf = async (shader, target, options) => (await compiled(shader, target, options))[target].code;
const NATIVE = { convention: "native" };
const library = nativeStages.find(({ stage }) => stage === "library");
/** Its checksum no longer protects it. */
const unsigned = (code) => Uint8Array.from(code).fill(0, 4, 20);

describe.for(["dxil", "dxbc"])("%s", (target) => {
  test("has the bindings, layouts, inputs and outputs", async () => {
    expect(await reflect(await codeOf(lit, target, NATIVE))).toMatchObject({
      stage: "fragment",
      entryPoint: target === "dxil" ? "shade" : "",
      resources: expect.arrayContaining([
        expect.objectContaining({ name: "albedo", kind: "texture", register: "t0", set: 2, binding: 0 }),
        expect.objectContaining({ name: "more", element: expect.objectContaining({ stride: 16 }) }),
        expect.objectContaining({
          name: "Scene",
          size: 96,
          members: [
            {
              name: "view",
              offset: 0,
              size: 64,
              type: { kind: "matrix", scalar: "float32", columns: 3, rows: 4, stride: 16, rowMajor: true },
            },
            expect.objectContaining({ name: "lights", offset: 64, size: 32 }),
          ],
        }),
      ]),
      inputs: [
        { semantic: "TEXCOORD0", location: 0, scalar: "float32", vectorSize: 2, sampling: "centroid" },
        { semantic: "TEXCOORD1", location: 1, scalar: "uint32", vectorSize: 1, interpolation: "flat" },
      ],
      outputs: [{ location: 0, vectorSize: 4 }],
      builtInInputs: ["FragCoord"],
    });
  });

  test.for([{}, { stripReflection: true }])("has SDL's counts and slots, with %o", async (options) => {
    const shader = await compiled(lit, target, options);
    const [reflected, { metadata }] = [await reflect(shader[target].code), shader];
    const slots = ({ resources }) =>
      resources.map(({ kind, set, binding, slot }) => JSON.stringify([kind, set, binding, slot])).sort();
    expect([reflected.convention, reflected.counts, slots(reflected)]).toEqual([
      undefined,
      metadata.counts,
      slots(metadata),
    ]);
    expect(reflected.resources.find(({ kind }) => kind === "uniformBuffer").size).toBe(96);
  });

  test("is Direct3D's where a register or a semantic is not SDL's", async () => {
    for (const change of [
      ["space3", "space4"],
      ["TEXCOORD1", "INDEX"],
    ]) {
      const { convention, resources } = await reflect(
        await codeOf({ ...lit, source: source.replace(...change) }, target, NATIVE),
      );
      expect([convention, resources.filter(({ slot }) => slot)]).toEqual(["direct3d", []]);
    }
  });

  test("that is cut short or changed is refused", async () => {
    const code = await codeOf(lit, target, NATIVE);
    for (const [bytes, cause] of [
      [code.subarray(0, 4), "at byte 4 (header): it is cut short"],
      [code.subarray(0, -1), `at byte ${code.length - 1} (header): it is cut short`],
      [code.with(200, ~code[200]), "at byte 4 (header): its contents do not match its checksum"],
    ]) {
      const message = `invalid container ${cause}`;
      expect((await rejection(reflect(bytes))).diagnostics).toMatchObject([
        { code: "invalid-container", file: "<container>", message },
      ]);
    }
    expect(await reflect(unsigned(code))).toEqual(await reflect(code));
  });

  test("is shown by inspect", async () => {
    const code = await codeOf(lit, target, NATIVE);
    const folder = folderWith({ "a.bin": code, "cut.bin": code.subarray(0, 99) });
    const lines = succeed(folder, "inspect a.bin").stdout.split("\n");
    expect(lines.map((line) => line.trim().replace(/ {2,}/g, " | "))).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^Statistics: instructions \d+, texture operations 1, groupshared bytes 0$/),
        "albedo | texture | 2d float | 2 | t0 | sampler 0",
        "76 | 4 | power | float",
      ]),
    );
    expect(shadercross(folder, "inspect cut.bin")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/cut.bin.*cut short/),
    });
  });
});

test.for(nativeStages.filter((it) => it !== library))(
  "a $stage shader is reflected as it was compiled",
  async (shader) => {
    const { dxil, metadata } = await compile({ ...shader, targets: ["dxil"] });
    expect(comparable(await reflect(dxil.code))).toEqual(comparable(metadata));
  },
);

test("a library has an entry point for each shader", async () => {
  const { code } = (await compile(library)).dxil;
  const all = await reflectAll(code);
  expect(all).toMatchObject([
    { entryPoint: "sky", stage: "miss", resources: [{ name: "Settings", register: "b0" }] },
    { entryPoint: "main", stage: "closestHit" },
  ]);
  expect(await Promise.all([{ stage: "miss" }, { entryPoint: "sky" }, {}].map((it) => reflect(code, it)))).toEqual([
    all[0],
    ...all,
  ]);
  await expect(reflect(code, { entryPoint: "sun" })).rejects.toThrow(
    "no entry point named 'sun'; it has 'sky' (miss), 'main' (closestHit)",
  );
  await expect(reflect(code, { stage: "vertex" })).rejects.toThrow("no vertex entry point");
});

test("a container with bytes changed is reflected, or refused with a cause", async () => {
  const containers = await Promise.all([
    ...["dxil", "dxbc"].map((target) => codeOf(lit, target, NATIVE)),
    ...[library, nativeStages[0]].map(async (shader) => (await compile(shader)).dxil.code),
  ]);
  const place = fc.noBias(fc.nat());
  const edits = fc.array(fc.tuple(place, fc.integer({ min: 1, max: 255 })), { minLength: 1, maxLength: 3 });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(place, edits, async (which, edits) => {
      const bytes = unsigned(containers[which % containers.length]);
      for (const [at, bits] of edits) bytes[20 + (at % (bytes.length - 20))] ^= bits;
      const result = await reflectAll(bytes).catch((error) => error);
      if (Array.isArray(result)) return void outcomes.add("reflected");
      expect(result).toBeInstanceOf(CompileError);
      const [{ code, message }] = result.diagnostics;
      outcomes.add(code);
      if (code === "invalid-container") expect(message).toMatch(/at byte \d+ \(\w+\): \w/);
      else expect(["entry-point", "unsupported", "limit-exceeded"]).toContain(code);
    }),
    { seed: 1, numRuns: 1500 },
  );
  expect([...outcomes]).toEqual(expect.arrayContaining(["reflected", "invalid-container"]));
});
