// The WGSL target and its helpers, as far as Node can tell. Chromium runs the code in test/browser and the conformance run.
import { execFileSync } from "node:child_process";
import { checkPipeline, compile, compileAll, readPack, writePack } from "shadercross-wasm";
import { bindGroupLayoutEntries, vertexBufferLayout } from "shadercross-wasm/webgpu";
import { expect, test } from "vitest";
import { root } from "./support/cases.mjs";

const toWgsl = (name, source, options) =>
  compile({ name, source }, { targets: ["wgsl"], bindings: "unchecked", ...options });
const placesOf = ({ metadata }) =>
  metadata.wgsl.bindings.map(({ name, element, group, binding }) => `${name}${element ?? ""} ${group}:${binding}`);

const TEXTURED = `
  cbuffer Tint : register(b0, space3) { float4 tint; float alpha; };
  Texture2D albedo : register(t0, space2);
  SamplerState smooth : register(s0, space2);
  Texture2D unused : register(t1, space2);
  float4 main(float2 uv : TEXCOORD0) : SV_Target { return uv.x > 0.5 ? albedo.Sample(smooth, uv) : tint * alpha; }`;

test("a texture and its sampler get separate bindings, and what is unused gets none", async () => {
  const { metadata, wgsl } = await toWgsl("a.frag", TEXTURED);
  expect(metadata.wgsl).toEqual({
    features: [],
    bindings: [
      {
        name: "albedo",
        resource: 1,
        group: 2,
        binding: 0,
        texture: { sampleType: "float", viewDimension: "2d", multisampled: false },
      },
      { name: "smooth", resource: 2, group: 2, binding: 100, sampler: { type: "filtering" } },
      { name: "Tint", resource: 0, group: 3, binding: 0, buffer: { type: "uniform", minBindingSize: 32 } },
    ],
  });
  expect(wgsl.code).toMatch(/@group\(2\) @binding\(100\)\s+var smooth_?: sampler;/);
  expect(wgsl.code).toContain("diagnostic(off, derivative_uniformity);");
});

test("registers of one number are parted in the order b, t, u, s, whichever of them are used", async () => {
  const source = (used) => `
    SamplerState s : register(s0); RWStructuredBuffer<float4> u : register(u0); Texture2D t : register(t0); cbuffer b : register(b0) { float2 uv; };
    [numthreads(1, 1, 1)] void main() { u[0] = ${used}; }`;
  expect(placesOf(await toWgsl("a.comp", source("t.SampleLevel(s, uv, 0)")))).toEqual([
    "b 0:0",
    "t 0:100",
    "u 0:200",
    "s 0:300",
  ]);
  expect(placesOf(await toWgsl("a.comp", source("1")))).toEqual(["u 0:200"]);
});

test("arrays are bound by element, and push constants as a uniform buffer", async () => {
  const shader = await toWgsl(
    "a.frag",
    `
    struct Choice { uint index; }; [[vk::push_constant]] Choice choice;
    Texture2D maps[2] : register(t3);
    float4 main() : SV_Target { return maps[choice.index].Load(0); }`,
  );
  expect(placesOf(shader)).toEqual(["maps0 0:3", "maps1 0:4", "choice 0:999"]);
  expect(shader.metadata.wgsl.bindings.map(({ resource }) => resource)).toEqual([0, 0, undefined]);
});

test("storage textures get a format and the access that they need", async () => {
  const { metadata } = await toWgsl(
    "a.comp",
    `
    [[vk::image_format("rgba8")]] RWTexture2D<float4> stated; RWTexture3D<float3> guessed; RWTexture2D<uint> counted; RWTexture2D<float4> both;
    [numthreads(1, 1, 1)] void main(uint3 id : SV_DispatchThreadID) { stated[id.xy] = guessed[id].xyzz; counted[id.xy]++; both[id.xy] *= 2; }`,
  );
  expect(metadata.wgsl.bindings.map(({ storageTexture }) => Object.values(storageTexture).join(" "))).toEqual([
    "write-only rgba8unorm 2d",
    "read-only rgba32float 3d",
    "read-write r32uint 2d",
    "read-write rgba32float 2d",
  ]);
  expect(metadata.wgsl.features).toEqual(["texture-formats-tier2"]);
});

test("an entry point that WGSL would not take is renamed", async () => {
  const { wgsl } = await compile(
    { name: "a.frag", entryPoint: "filter", source: "float4 filter() : SV_Target { return 1; }" },
    { targets: ["wgsl"] },
  );
  expect(wgsl.entryPoint).not.toBe("filter");
  expect(wgsl.code).toContain(`fn ${wgsl.entryPoint}(`);
});

test("workers, SPIR-V input and packs give the same", async () => {
  const direct = await toWgsl("a.frag", TEXTURED, { targets: ["wgsl", "spirv"] });
  const [onWorker] = await compileAll([{ name: "a.frag", source: TEXTURED }], {
    targets: ["wgsl", "spirv"],
    timeout: 60_000,
  });
  expect(onWorker).toEqual(direct);
  expect(placesOf(await toWgsl("a.spv", direct.spirv.code)).map((place) => place.split(" ")[1])).toEqual([
    "2:0",
    "2:100",
    "3:0",
  ]);
  expect(readPack(writePack([direct])).get("a.frag")).toMatchObject({ wgsl: direct.wgsl, metadata: direct.metadata });
});

test("compileSync writes WGSL once its module is loaded, and says so before", () => {
  const script = `
    import { compileSync, initialize } from "shadercross-wasm";
    const run = () => compileSync({ name: "a.frag", source: "float4 main() : SV_Target { return 1; }" }, { targets: ["wgsl"] }).wgsl.entryPoint;
    await initialize();
    try { run(); } catch (error) { console.log(error.message); }
    await initialize({ targets: ["wgsl"] });
    console.log(run());`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: root,
    encoding: "utf8",
  });
  expect(printed).toMatch(/initialize\(\{ targets: \["wgsl"\] \}\) first\nmain\n$/);
});

const VERTEX = `
  cbuffer Tint : register(b0, space3) { float4 tint; };
  float4 main(float3 position : POSITION, uint2 bones : BONES, float2x4 turn : TURN, int id : ID) : SV_Position {
    return tint * position.x + turn[bones.x] + id;
  }`;

test("bindGroupLayoutEntries merges the stages of a pipeline", async () => {
  expect(bindGroupLayoutEntries(await toWgsl("a.vert", VERTEX), await toWgsl("a.frag", TEXTURED))).toEqual([
    [],
    [],
    [
      { binding: 0, visibility: 2, texture: { sampleType: "float", viewDimension: "2d", multisampled: false } },
      { binding: 100, visibility: 2, sampler: { type: "filtering" } },
    ],
    [{ binding: 0, visibility: 3, buffer: { type: "uniform", minBindingSize: 32 } }],
  ]);
});

test("bindGroupLayoutEntries names what cannot share a binding", async () => {
  const vertex = await toWgsl("a.vert", VERTEX.replace("space3", "space2")),
    fragment = await toWgsl("a.frag", TEXTURED);
  expect(() => bindGroupLayoutEntries(vertex, fragment)).toThrow("'Tint' and 'albedo' are both at group 2, binding 0");
  const withoutWgsl = await toWgsl("a.frag", TEXTURED, { targets: [] });
  expect(() => bindGroupLayoutEntries(vertex, withoutWgsl)).toThrow(
    'shaders[1] must be compiled with the target "wgsl"',
  );
});

test("vertexBufferLayout packs all inputs, or those named", async () => {
  const vertex = await toWgsl("a.vert", VERTEX);
  const summary = ({ arrayStride, attributes }) => [
    arrayStride,
    ...attributes.map(({ shaderLocation, offset, format }) => `${shaderLocation} ${offset} ${format}`),
  ];
  expect(summary(vertexBufferLayout(vertex))).toEqual([
    56,
    "0 0 float32x3",
    "1 12 uint32x2",
    "2 20 float32x4",
    "3 36 float32x4",
    "4 52 sint32",
  ]);
  expect(summary(vertexBufferLayout(vertex, ["ID", "position"]))).toEqual([16, "4 0 sint32", "0 4 float32x3"]);
  expect(() => vertexBufferLayout(vertex, ["NORMAL"])).toThrow(
    /inputs\[0\] must be one of the shader's inputs: position \(POSITION\)/,
  );
});

test("checkPipeline finds interpolation that WebGPU would not link", async () => {
  const vertex = (how) =>
    toWgsl(
      "a.vert",
      `float4 main(${how} out float2 uv : UV, out uint id : ID) : SV_Position { uv = id = 1; return 1; }`,
    );
  const fragment = await toWgsl(
    "a.frag",
    "float4 main(noperspective centroid float2 uv : UV, uint id : ID) : SV_Target { return uv.x + id; }",
  );
  expect(checkPipeline(await vertex(""), fragment).map(({ code }) => code)).toEqual(["link-interpolation"]);
  const fitting = await vertex("noperspective centroid");
  expect(checkPipeline(fitting, fragment)).toEqual([]);
  for (const { wgsl } of [fitting, fragment])
    expect(wgsl.code).toContain("@location(0) @interpolate(linear, centroid)");
});

test("a lane's index can be read in a workgroup of two dimensions", async () => {
  const source = "RWStructuredBuffer<uint> lanes; [numthreads(8, 8, 1)] void main() { lanes[0] = WaveGetLaneIndex(); }";
  expect((await toWgsl("lanes.comp", source)).wgsl.code).toContain("@workgroup_size(8, 8, 1)");
});
