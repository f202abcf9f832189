import { compile, reflect } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { rejection } from "./support/shaders.mjs";

const build = (stage, source, options) => compile({ name: "test.hlsl", stage, source, ...options });
const fragment = (declarations, value, options) =>
  build("fragment", `${declarations}\nfloat4 main(float2 uv : TEXCOORD0) : SV_Target0 { return ${value}; }`, options);
const compute = (declarations, body, options) =>
  build(
    "compute",
    `${declarations}\n[numthreads(8, 4, 1)] void main(uint3 id : SV_DispatchThreadID) { ${body}; }`,
    options,
  );

const graphics = (counts) => ({ samplers: 0, storageTextures: 0, storageBuffers: 0, uniformBuffers: 0, ...counts });
const byName = ({ metadata }, pick) =>
  Object.fromEntries(metadata.resources.map((resource) => [resource.name, pick(resource)]));
const metal = (shader) => byName(shader, ({ mslIndex }) => mslIndex);
const registers = (shader) => byName(shader, ({ set, binding }) => [set, binding]);
const warnings = (shader) => shader.warnings.map(({ code, line }) => [code, line]);
const sampled = (count) =>
  Array.from(
    { length: count },
    (_, at) => `Texture2D t${at} : register(t${at}, space2); SamplerState s${at} : register(s${at}, space2);`,
  ).join("\n");

/** The TEXCOORD rows of a DXIL signature, as [index, register, mask]. */
function signature(dxil, part) {
  const bytes = Buffer.from(dxil.code);
  const data = bytes.subarray(bytes.indexOf(part) + 8);
  return Array.from({ length: data.readUInt32LE(0) }, (_, index) => data.subarray(8 + 32 * index))
    .filter((row) => data.toString("latin1", row.readUInt32LE(4)).startsWith("TEXCOORD\0"))
    .map((row) => [row.readUInt32LE(8), row.readUInt32LE(20), row[24]]);
}

describe("counts and Metal indices come from registers", () => {
  test("two stages in one file", async () => {
    const source = `
      cbuffer Camera : register(b0, space1) { float4x4 transform; };
      StructuredBuffer<float4> points : register(t0, space0);
      ${sampled(2)}
      float4 vertexMain(uint id : SV_VertexID) : SV_Position { return mul(transform, points[id]); }
      float4 fragmentMain(float2 uv : TEXCOORD0) : SV_Target0 { return t0.Sample(s0, uv) * t1.Sample(s1, uv); }`;
    const vertex = await build("vertex", source, { entryPoint: "vertexMain" });
    expect(vertex.metadata.counts).toEqual(graphics({ storageBuffers: 1, uniformBuffers: 1 }));
    expect(metal(vertex)).toEqual({ Camera: 0, points: 1 });
    expect(vertex.msl.code).toMatch(/points \[\[buffer\(1\)\]\]/);
    const pixel = await build("fragment", source, { entryPoint: "fragmentMain" });
    expect(pixel.metadata.counts).toEqual(graphics({ samplers: 2 }));
    expect(metal(pixel)).toEqual({ t0: 0, s0: 0, t1: 1, s1: 1 });
    expect([...vertex.warnings, ...pixel.warnings]).toEqual([]);
  });

  test.each([false, true])("unused textures keep their slots (culling: %s)", async (cullUnusedBindings) => {
    const shader = await fragment(sampled(4), "t1.Sample(s1, uv) + t3.Sample(s3, uv)", { cullUnusedBindings });
    expect(shader.metadata.counts).toEqual(graphics({ samplers: 4 }));
    expect(metal(shader)).toMatchObject({ t1: 1, s1: 1, t3: 3, s3: 3 });
    expect(shader.metadata.resources).toHaveLength(cullUnusedBindings ? 4 : 8);
    expect(shader.msl.code).toMatch(/t3 \[\[texture\(3\)\]\]/);
    expect(shader.warnings).toEqual([]);
    expect((await reflect(shader.spirv.code)).counts).toEqual(shader.metadata.counts);
  });

  test("an unused uniform buffer keeps its slot", async () => {
    const shader = await fragment(
      `
      cbuffer Unused : register(b0, space3) { float4 a; };
      cbuffer Used : register(b1, space3) { uint index; };
      StructuredBuffer<float4> colors : register(t0, space2);`,
      "colors[index]",
    );
    expect(shader.metadata.counts).toEqual(graphics({ uniformBuffers: 2, storageBuffers: 1 }));
    expect(metal(shader)).toMatchObject({ Used: 1, colors: 2 });
    expect(byName(shader, ({ used }) => used)).toEqual({ Unused: false, Used: true, colors: true });
  });

  test("a buffer after a sampled texture", async () => {
    const shader = await fragment(
      `${sampled(1)} StructuredBuffer<float4> tints : register(t1, space2);`,
      "t0.Sample(s0, uv) * tints[0]",
    );
    expect(shader.metadata.counts).toEqual(graphics({ samplers: 1, storageBuffers: 1 }));
    expect(byName(shader, ({ slot }) => slot).tints).toEqual({ group: "storageBuffers", index: 0 });
  });

  test("a compute shader's tables", async () => {
    const shader = await compute(
      `
      RWStructuredBuffer<float4> results : register(u1, space1);
      RWTexture2D<float4> image : register(u0, space1);
      StructuredBuffer<float4> data : register(t2, space0);
      Texture2D b : register(t1, space0);
      Texture2D a : register(t0, space0);
      cbuffer Scale : register(b0, space2) { float scale; };`,
      "results[id.x] = image[id.xy] = (a[id.xy] + b[id.xy] + data[id.x]) * scale",
    );
    expect(shader.metadata.counts).toEqual({
      samplers: 0,
      readonlyStorageTextures: 2,
      readonlyStorageBuffers: 1,
      readwriteStorageTextures: 1,
      readwriteStorageBuffers: 1,
      uniformBuffers: 1,
    });
    expect(metal(shader)).toEqual({ a: 0, b: 1, image: 2, Scale: 0, data: 1, results: 2 });
    expect(shader.metadata.threadCount).toEqual([8, 4, 1]);
    expect(shader.warnings).toEqual([]);
  });

  test("two entries of one stage, with different resources on one register", async () => {
    const source = `${sampled(1)}
      StructuredBuffer<float4> colors : register(t0, space2);
      float4 textured(float2 uv : TEXCOORD0) : SV_Target0 { return t0.Sample(s0, uv); }
      float4 buffered() : SV_Target0 { return colors[0]; }`;
    const [textured, buffered] = await Promise.all(
      ["textured", "buffered"].map((entryPoint) => build("fragment", source, { entryPoint })),
    );
    expect([textured.metadata.counts, metal(textured)]).toEqual([graphics({ samplers: 1 }), { t0: 0, s0: 0 }]);
    expect([buffered.metadata.counts, metal(buffered)]).toEqual([graphics({ storageBuffers: 1 }), { colors: 0 }]);
  });

  test("an unread input stays in the DXIL signature", async () => {
    const varyings =
      "struct Varyings { float3 unread : TEXCOORD0; float2 uv : TEXCOORD1; float4 position : SV_Position; };";
    const vertex = await build("vertex", `${varyings} Varyings main() { return (Varyings)1; }`);
    const pixel = await build(
      "fragment",
      `${varyings} float4 main(Varyings input) : SV_Target0 { return input.uv.xyxy; }`,
    );
    expect(signature(pixel.dxil, "ISG1")).toEqual([
      [0, 0, 0b111],
      [1, 1, 0b11],
    ]);
    expect(signature(vertex.dxil, "OSG1")).toEqual(signature(pixel.dxil, "ISG1"));
  });

  test("culling uncounts only what is at the end of a space", async () => {
    const declarations = `${sampled(2)}
      StructuredBuffer<float4> used : register(t2, space2);
      StructuredBuffer<float4> spare : register(t3, space2);`;
    const shader = await fragment(declarations, "t0.Sample(s0, uv) + used[0]", { cullUnusedBindings: true });
    expect(shader.metadata.counts).toEqual(graphics({ samplers: 2, storageBuffers: 1 }));
  });

  test("an array that constants index takes a register for each element", async () => {
    const shader = await fragment(
      `
      Texture2D layers[2] : register(t0, space2);
      SamplerState samplers[2] : register(s0, space2);
      ByteAddressBuffer data : register(t2, space2);`,
      "layers[1].Sample(samplers[1], uv) * data.Load(0)",
    );
    expect(shader.metadata.counts).toEqual(graphics({ samplers: 2, storageBuffers: 1 }));
    expect(shader.metadata.resources[0]).toMatchObject({ count: 2, flattened: true });
    expect((await reflect(shader.spirv.code)).resources).toContainEqual(
      expect.objectContaining({ kind: "texture", binding: 1, count: 1 }),
    );
    expect(shader.warnings).toEqual([]);
  });
});

describe("warnings", () => {
  test("a sampled texture without a sampler of its number", async () => {
    const shader = await fragment(
      `${sampled(1)}\nTexture2D t1 : register(t1, space2);`,
      "t0.Sample(s0, uv) + t1.Sample(s0, uv)",
    );
    expect(shader.metadata.counts).toEqual(graphics({ samplers: 1, storageTextures: 1 }));
    expect(warnings(shader)).toEqual([["sdl-missing-sampler", 2]]);
    expect(shader.warnings[0].message).toMatch(/binds t1 as a storage texture.*register\(s1, space2\)/);
  });

  test.each([
    ["the wrong space", "cbuffer C : register(b0) { float4 c; };", "c", "register(b0, space3)"],
    ["a gap", "cbuffer C : register(b2, space3) { float4 c; };", "c", "register(b0, space3)"],
    [
      "the wrong order",
      "StructuredBuffer<float4> b : register(t0, space2); Texture2D t : register(t1, space2);",
      "b[0] + t[uv]",
      "register(t1, space2)",
    ],
  ])("%s names the right register", async (_, declarations, value, register) => {
    const [warning] = (await fragment(declarations, value)).warnings;
    expect(warning).toMatchObject({
      code: "sdl-register",
      line: 1,
      message: expect.stringContaining(`expects it at ${register}`),
    });
    expect((await fragment(declarations, value, { bindings: "unchecked" })).warnings).toEqual([]);
    expect((await rejection(fragment(declarations, value, { warningsAsErrors: true }))).diagnostics[0].code).toBe(
      "sdl-register",
    );
  });

  test.each([
    ["Buffer<float4> r : register(t0, space2);", "r[0]"],
    ["RWStructuredBuffer<float4> r : register(u0, space2);", "r[0]"],
    ["Texture2D r[20] : register(t0, space2);", "r[uv.x][uv]"],
    ["struct P { float4 c; }; [[vk::push_constant]] P r;", "r.c"],
  ])("SDL GPU cannot bind %s", async (declaration, value) => {
    expect(warnings(await fragment(declaration, value, { targets: [] }))).toEqual([["sdl-unsupported-resource", 1]]);
  });

  test("a short array with a computed index is bound element by element", async () => {
    const shader = await fragment("Texture2D r[2] : register(t0, space2);", "r[NonUniformResourceIndex(uv.x)][uv]");
    expect(warnings(shader)).toEqual([]);
    expect(shader.metadata.counts).toEqual(graphics({ storageTextures: 2 }));
    expect(registers({ metadata: await reflect(shader.spirv.code) })).toEqual({ "r[0]": [2, 0], "r[1]": [2, 1] });
  });

  test("a limit is reported once, at the first resource over it", async () => {
    const buffers = [0, 1, 2, 3, 4, 5].map((at) => `cbuffer B${at} : register(b${at}, space3) { float4 c${at}; };`);
    expect(warnings(await fragment(buffers.join("\n"), "c0 + c5"))).toEqual([["sdl-limit", 5]]);
  });

  test.for([
    [256, []],
    [257, [["sdl-limit", 1]]],
  ])("a uniform buffer of %d vectors, where SDL binds 4096 bytes", async ([length, expected]) => {
    expect(warnings(await fragment(`cbuffer B : register(b0, space3) { float4 c[${length}]; };`, "c[uv.x]"))).toEqual(
      expected,
    );
  });
});

describe("outside the convention", () => {
  test("an unused resource in another stage's space is listed, but has no slot", async () => {
    const { metadata } = await fragment("Texture2D spare : register(t1);", "uv.xyxy");
    expect(metadata.counts).toEqual(graphics({}));
    expect(
      metadata.resources.map(({ name, binding, used, slot, mslIndex }) => [name, binding, used, slot, mslIndex]),
    ).toEqual([["spare", 1, false, undefined, undefined]]);
  });

  test("the first register counts, whichever stage it names", async () => {
    const shader = await fragment("Texture2D image : register(vs, t2) : register(ps, t3);", "image[uv]", {
      bindings: "unchecked",
    });
    expect(registers(shader)).toEqual({ image: [0, 2] });
  });

  test("an unused resource that cannot be compiled still takes its binding", async () => {
    const shader = await fragment("RaytracingAccelerationStructure scene; Texture2D image;", "image[uv]", {
      bindings: "unchecked",
    });
    expect(registers(shader)).toEqual({ image: [0, 1] });
  });

  test("Metal indices never collide", async () => {
    const shader = await compute(
      `
      struct Push { uint offset; }; [[vk::push_constant]] Push push;
      cbuffer A : register(b0, space0) { uint a; };
      cbuffer B : register(b0, space7) { uint b; };
      AppendStructuredBuffer<uint> queue : register(u0, space0);
      ByteAddressBuffer far : register(t2000000000, space0);
      Buffer<uint> typed : register(t0, space0);
      Texture2D<uint> pair[2] : register(t0, space1);`,
      "queue.Append(push.offset + a + b + far.Load(0) + typed[0] + pair[1][id.xy])",
      { bindings: "unchecked" },
    );
    const { resources, pushConstants } = shader.metadata;
    const buffers = [...resources.filter(({ image }) => !image), ...pushConstants];
    expect(buffers.map(({ mslIndex }) => mslIndex).sort()).toEqual([0, 1, 2, 3, 4, 5]);
    expect(metal(shader)).toMatchObject({ pair: 0, typed: 2 });
    expect(resources.filter(({ slot }) => slot)).toEqual([]);
  });

  test("unused resources make way when a Metal table is full", async () => {
    const shader = await fragment(sampled(20), "t19.Sample(s19, uv)", { bindings: "unchecked" });
    expect(metal(shader)).toMatchObject({ s0: undefined, s19: 0, t19: 19 });
  });
});

describe("automatic registers", () => {
  test("follow the convention, whatever the source says", async () => {
    const shader = await fragment(
      `
      StructuredBuffer<float4> lights : register(t0, space5);
      Texture2D lookup, unused, albedo, normals;
      Texture2D<float> shadows;
      SamplerComparisonState compare;
      SamplerState smooth;
      cbuffer Material { float4 tint; };`,
      "lights[0] + lookup[uv] + albedo.Sample(smooth, uv) + normals.Sample(smooth, uv) + shadows.SampleCmp(compare, uv, 0) * tint",
      { bindings: "auto" },
    );
    const expected = {
      albedo: [2, 0],
      smooth: [2, 0],
      normals: [2, 1],
      shadows: [2, 2],
      compare: [2, 2],
      lookup: [2, 3],
      lights: [2, 4],
      Material: [3, 0],
    };
    expect(registers(shader)).toEqual(expected);
    expect(registers({ metadata: await reflect(shader.spirv.code) })).toEqual(expected);
    expect(shader.metadata.counts).toEqual({ samplers: 3, storageTextures: 1, storageBuffers: 1, uniformBuffers: 1 });
    expect(shader.warnings).toEqual([]);
  });

  test("give a counter a read-write buffer of its own", async () => {
    const shader = await compute(
      "AppendStructuredBuffer<uint> queue; RWTexture2D<uint> image;",
      "queue.Append(image[id.xy])",
      { bindings: "auto" },
    );
    const { counter } = shader.metadata.resources.find(({ name }) => name === "queue");
    expect(registers(shader)).toEqual({ image: [1, 0], queue: [1, 1], [counter]: [1, 2] });
  });
});
