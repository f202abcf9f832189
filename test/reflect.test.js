import { join } from "node:path";
import { compile } from "shadercross-wasm";
import { CompileError, reflect, reflectAll } from "shadercross-wasm/reflect";
import { describe, expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";
import { rejection } from "./support/shaders.mjs";
import { assemble, basicTypes, bound, Decoration, Model, Op, procedure, Storage, variable } from "./support/spirv.mjs";

const compiled = () =>
  compile(
    {
      name: "layouts.frag.hlsl",
      source: `
    struct Light { float3 direction; float power[2]; };
    cbuffer Scene : register(b0, space3) { float3x4 bones; row_major float3x4 view; Light sun; float after; };
    struct Particle { float3 position; };
    StructuredBuffer<Particle> particles : register(t1, space2);
    TextureCubeArray<float> shadows : register(t0, space2);
    SamplerComparisonState compare : register(s0, space2);
    struct Push { int2 shift; };
    [[vk::push_constant]] Push push;
    [[vk::constant_id(3)]] const float gain = 0.5;
    float4 main(float4 at : SV_Position, nointerpolation uint id : ID, centroid noperspective float2 uv[2] : TEXCOORD4) : SV_Target1 {
      return shadows.SampleCmp(compare, at, after) * particles[id].position.x * gain * uv[1].x * push.shift.x;
    }`,
    },
    { targets: ["spirv"], bindings: "unchecked" },
  );

const float = { kind: "scalar", scalar: "float32" };
const float3 = { kind: "vector", scalar: "float32", vectorSize: 3 };
const matrix = { kind: "matrix", scalar: "float32", columns: 3, rows: 4, stride: 16 };

describe.each([
  ["the compiler", async () => (await compiled()).metadata],
  ["the reflector", async () => reflect((await compiled()).spirv.code)],
])("metadata from %s", (_, metadata) => {
  const resource = async (name) => (await metadata()).resources.find((it) => it.name === name);

  test("has nested layouts", async () => {
    const light = [
      { name: "direction", offset: 0, size: 12, type: float3 },
      { name: "power", offset: 16, size: 32, type: { kind: "array", length: 2, stride: 16, element: float } },
    ];
    expect(await resource("Scene")).toMatchObject({
      size: 164,
      members: [
        { name: "bones", offset: 0, size: 64, type: { ...matrix, rowMajor: true } },
        { name: "view", offset: 64, size: 48, type: { ...matrix, rowMajor: false } },
        { name: "sun", offset: 112, size: 48, type: { kind: "struct", name: "Light", members: light } },
        { name: "after", offset: 160, size: 4, type: float },
      ],
    });
  });

  test("has a structured buffer's element", async () => {
    const members = [{ name: "position", offset: 0, size: 12, type: float3 }];
    expect(await resource("particles")).toMatchObject({
      access: "read",
      members,
      element: { stride: 16, type: { name: "Particle", members } },
    });
  });

  test("has images, constants and varyings", async () => {
    expect(await resource("shadows")).toMatchObject({
      comparison: true,
      image: { dimension: "cube", arrayed: true, storage: false },
    });
    expect(await metadata()).toMatchObject({
      pushConstants: [{ name: "push", size: 8, members: [{ name: "shift" }] }],
      specConstants: [{ name: "gain", id: 3, scalar: "float32", default: 0.5 }],
      inputs: [
        { semantic: "ID", location: 0, scalar: "uint32", vectorSize: 1, interpolation: "flat" },
        {
          semantic: "TEXCOORD4",
          location: 1,
          locationCount: 2,
          vectorSize: 2,
          interpolation: "noperspective",
          sampling: "centroid",
        },
      ],
      outputs: [{ location: 1, vectorSize: 4 }],
      builtInInputs: ["FragCoord"],
    });
  });
});

test.each(findCases(join(root, "shaders")).cases)("the reflector agrees with the compiler on $id", async ({ file }) => {
  const { metadata, spirv } = await compile({ path: file }, { targets: ["spirv"] });
  const essentials = ({ counts, threadCount, resources, inputs, outputs }) => ({
    counts,
    threadCount,
    resources: resources.map(({ name, kind, set, binding, used, mslIndex, slot, members }) => ({
      name,
      kind,
      set,
      binding,
      used,
      mslIndex,
      slot,
      members,
    })),
    varyings: [...inputs, ...outputs].map(({ location, scalar, vectorSize }) => ({ location, scalar, vectorSize })),
  });
  expect(essentials(await reflect(spirv.code))).toEqual(essentials(metadata));
});

describe("SPIR-V from other compilers", () => {
  const several = assemble([
    [Op.EntryPoint, Model.Fragment, "%shade", "main"],
    [Op.EntryPoint, Model.Geometry, "%expand", "main", "%widths"],
    [Op.EntryPoint, Model.RayGeneration, "%trace", "trace"],
    ...bound("%albedo", 2, 0),
    ...bound("%scene", 0, 0),
    ...bound("%target", 0, 1),
    [Op.Decorate, "%target", Decoration.NonReadable],
    [Op.Decorate, "%widths", Decoration.Location, 2],
    ...basicTypes,
    [Op.TypeImage, "%image", "%float", 1, 0, 0, 0, 1, 0],
    [Op.TypeSampledImage, "%combined", "%image"],
    [Op.TypeImage, "%storage", "%float", 1, 0, 0, 0, 2, 4],
    [Op.TypeAccelerationStructure, "%structure"],
    [Op.Constant, "%uint", "%three", 3],
    [Op.TypeArray, "%triangle", "%float", "%three"],
    ...variable("%albedo", "%combined", Storage.UniformConstant),
    ...variable("%scene", "%structure", Storage.UniformConstant),
    ...variable("%target", "%storage", Storage.UniformConstant),
    ...variable("%widths", "%triangle", Storage.Input),
    ...procedure("%helper", [Op.Load, "%combined", "%1", "%albedo"]),
    ...procedure("%shade", [Op.FunctionCall, "%void", "%2", "%helper"]),
    ...procedure("%expand"),
    ...procedure("%trace", [Op.Load, "%structure", "%3", "%scene"], [Op.Load, "%storage", "%4", "%target"]),
  ]);

  test("each entry point has its own resources", async () => {
    expect(await reflectAll(several)).toMatchObject([
      {
        stage: "fragment",
        counts: { samplers: 1 },
        resources: expect.arrayContaining([
          expect.objectContaining({ kind: "combinedSampler", used: true, mslIndex: 0, mslSamplerIndex: 0 }),
        ]),
      },
      { stage: "geometry", resources: [], inputs: [{ location: 2, vectorSize: 1 }] },
      {
        stage: "rayGeneration",
        resources: [
          { kind: "accelerationStructure" },
          { kind: "storageTexture", access: "write", image: { format: "rgba8" } },
        ],
      },
    ]);
  });

  test("an entry point is chosen by name and stage", async () => {
    expect((await reflect(several, { entryPoint: "trace" })).stage).toBe("rayGeneration");
    expect((await reflect(several, { stage: "geometry" })).entryPoint).toBe("main");
    await expect(reflect(several)).rejects.toThrow("a stage is needed");
    await expect(reflect(several, { entryPoint: "missing" })).rejects.toThrow("'trace'");
    await expect(reflect(several, { stage: "compute" })).rejects.toThrow("no compute entry point");
  });

  test("either byte order", async () => {
    expect(await reflectAll(Buffer.from(several).swap32())).toEqual(await reflectAll(several));
  });

  test("defaults that JSON has no number for are strings", async () => {
    const constants = [
      ["%float", 0xff800000],
      ["%float", 0x7fc00000],
      ["%long", 1, 0x80000000],
      ["%long", 0xffffffff, 0xffffffff],
    ];
    const { specConstants } = await reflect(
      assemble([
        [Op.EntryPoint, Model.Vertex, "%main", "main"],
        ...constants.map((_, id) => [Op.Decorate, `%${id}`, Decoration.SpecId, id]),
        ...basicTypes,
        [Op.TypeInt, "%long", 64, 1],
        ...constants.map(([type, ...words], id) => [Op.SpecConstant, type, `%${id}`, ...words]),
        ...procedure("%main"),
      ]),
    );
    expect(specConstants.map((it) => it.default)).toEqual(["-Infinity", "NaN", "-9223372036854775807", -1]);
  });
});

describe("bad input", () => {
  test("every truncation names a word", async () => {
    const { code } = (await compiled()).spirv;
    for (let length = 0; length < code.length; length += 3) {
      const error = await rejection(reflect(code.subarray(0, length)));
      expect([error instanceof CompileError, error.message]).toEqual([true, expect.stringMatching(/at word \d+/)]);
    }
  });

  test("no changed word gives anything but metadata or a CompileError", async () => {
    const words = new Uint32Array((await compiled()).spirv.code.slice().buffer);
    for (const [at, word] of words.entries()) {
      for (const changed of [0, word + 1, word - 1, word + 0x10000, 0xffffffff]) {
        const result = await reflect(new Uint8Array(words.with(at, changed).buffer)).catch((error) => error);
        expect(result instanceof CompileError || Array.isArray(result.resources), `word ${at}: ${result}`).toBe(true);
      }
    }
  });

  test("structs that double at each level are refused", async () => {
    const levels = Array.from({ length: 60 }, (_, level) => [Op.TypeStruct, `%${level + 1}`, `%${level}`, `%${level}`]);
    const error = await rejection(
      reflect(
        assemble([
          [Op.EntryPoint, Model.Vertex, "%main", "main"],
          ...basicTypes,
          [Op.TypeStruct, "%0", "%float"],
          ...levels,
          ...variable("%block", "%60", Storage.Uniform),
          ...procedure("%main"),
        ]),
      ),
    );
    expect(error.diagnostics[0].code).toBe("limit-exceeded");
  });

  test("wrong arguments are named", async () => {
    await expect(reflect("text")).rejects.toThrow(/^spirv must be a Uint8Array/);
    await expect(reflect(new Uint8Array(), { entry: "main" })).rejects.toThrow(/^options.entry is not an option/);
    await expect(reflect(new Uint8Array(), { stage: 1 })).rejects.toThrow(/^options.stage must be a string/);
  });
});
