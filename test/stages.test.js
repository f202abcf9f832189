import { checkPipeline, compile, compileAll } from "shadercross-wasm";
import { reflect } from "shadercross-wasm/reflect";
import { expect, test } from "vitest";

const NATIVE = { convention: "native" };
const TYPES = `
  struct Vertex { float4 position : SV_Position; float2 uv : UV; };
  struct Patch { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float3 bend : BEND; };
  struct Face { uint material : MATERIAL; };
  struct Payload { float3 origin; uint count; uint meshlets[4]; };`;
const SOURCES = {
  tessellationControl: `
    Patch constants(OutputPatch<Vertex, 4> points) { return (Patch)points[1].uv.x; }
    [shader("hull")] [domain("quad")] [partitioning("fractional_odd")] [outputtopology("triangle_cw")]
    [outputcontrolpoints(4)] [patchconstantfunc("constants")]
    Vertex main(InputPatch<Vertex, 5> points, uint at : SV_OutputControlPointID) { return points[at]; }`,
  tessellationEvaluation: `
    [shader("domain")] [domain("quad")]
    Vertex main(Patch patch, OutputPatch<Vertex, 4> points, float2 at : SV_DomainLocation) {
      Vertex result = points[0];
      result.uv += at * patch.bend.xy;
      return result;
    }`,
  geometry: `
    [shader("geometry")] [maxvertexcount(6)] [instance(2)]
    void main(triangle Vertex corners[3], inout PointStream<Vertex> drawn, inout PointStream<Face> kept) {
      drawn.Append(corners[2]);
      kept.Append((Face)1);
    }`,
  task: `
    groupshared Payload passed;
    [shader("amplification")] [numthreads(4, 1, 1)]
    void main(uint thread : SV_GroupIndex) {
      uint at;
      InterlockedAdd(passed.count, 1, at);
      passed.meshlets[at] = thread;
      DispatchMesh(4, 1, 1, passed);
    }`,
  mesh: `
    [shader("mesh")] [numthreads(3, 1, 1)] [outputtopology("triangle")]
    void main(uint thread : SV_GroupIndex, in payload Payload passed,
              out vertices Vertex points[3], out primitives Face faces[1], out indices uint3 corners[1]) {
      SetMeshOutputCounts(3, 1);
      points[thread] = (Vertex)passed.origin[thread];
      faces[0].material = passed.meshlets[thread];
      corners[0] = uint3(0, 1, 2);
    }`,
};
const FACTS = {
  tessellationControl: {
    tessellation: { domain: "quad", partitioning: "fractionalOdd", inputControlPoints: 5, outputControlPoints: 4 },
    outputs: expect.arrayContaining([expect.objectContaining({ location: 0, patch: true })]),
  },
  tessellationEvaluation: { tessellation: { domain: "quad", inputControlPoints: 4 } },
  geometry: {
    inputPrimitive: "triangle",
    outputPrimitive: "point",
    maxVertices: 6,
    instances: 2,
    outputs: [{ location: 0 }, { stream: 1 }],
  },
  task: { threadCount: [4, 1, 1], payloadSize: 32 },
  mesh: {
    threadCount: [3, 1, 1],
    outputPrimitive: "triangle",
    maxVertices: 3,
    maxPrimitives: 1,
    payloadSize: 32,
    outputs: [{ location: 0 }, { location: 1, perPrimitive: true }],
  },
};
const shaderOf = (stage) => ({ name: "shader.hlsl", source: TYPES + SOURCES[stage] });
const textOf = ({ code }) => Buffer.from(code).toString("latin1");

test.for(Object.keys(SOURCES))("%s: the attribute gives the stage, its targets and its metadata", async (stage) => {
  const { spirv, dxil, msl, metadata } = await compile(shaderOf(stage), NATIVE);
  expect([spirv, dxil, msl].map(Boolean)).toEqual([true, true, false]);
  expect(metadata).toMatchObject({ stage, ...FACTS[stage] });
  expect(metadata).not.toHaveProperty("counts");
  expect(await reflect(spirv.code)).toMatchObject({ stage, ...FACTS[stage] });
});

test.for(Object.keys(SOURCES))("%s: what cannot hold it says so", async (stage) => {
  await expect(compile(shaderOf(stage))).rejects.toThrow(/SDL GPU.*convention: "native"/);
  const lacking = ["msl", "wgsl", "hlsl", ...(["task", "mesh"].includes(stage) ? ["dxbc"] : [])];
  for (const target of lacking) {
    const attempt = compile(shaderOf(stage), { ...NATIVE, targets: [target] });
    await expect(attempt).rejects.toThrow(new RegExp(target, "i"));
  }
  const { spirv } = await compile(shaderOf(stage), NATIVE);
  await expect(compile({ name: "shader.spv", source: spirv.code })).rejects.toThrow(/unsupported/);
});

test("stages that fit make a pipeline", async () => {
  const vertex = { name: "a.vert", source: `${TYPES} Vertex main() { return (Vertex)1; }` };
  const fragment = { name: "a.frag", source: `${TYPES} float2 main(Vertex it) : SV_Target { return it.uv; }` };
  const tessellated = [
    vertex,
    ...["tessellationControl", "tessellationEvaluation", "geometry"].map(shaderOf),
    fragment,
  ];
  for (const [chain, targets] of [
    [tessellated, ["spirv", "dxil", "dxbc"]],
    [
      [shaderOf("task"), shaderOf("mesh"), fragment],
      ["spirv", "dxil"],
    ],
  ]) {
    expect(checkPipeline(...(await compileAll(chain, { ...NATIVE, targets })))).toEqual([]);
  }
});

test.for(["task", "mesh"])("%s: Vulkan 1.1 gets NVIDIA's extension", async (stage) => {
  const extensionOf = async (options) =>
    textOf((await compile(shaderOf(stage), { ...NATIVE, ...options })).spirv).match(/SPV_\w+_mesh_shader/)[0];
  expect(await extensionOf({})).toBe("SPV_EXT_mesh_shader");
  expect(await extensionOf({ vulkanVersion: "1.1" })).toBe("SPV_NV_mesh_shader");
});

test("invertY changes each stage that can be the last before the rasterizer, and no hull shader", async () => {
  for (const stage of ["tessellationControl", "tessellationEvaluation", "geometry", "mesh"]) {
    const [plain, inverted] = await compileAll([shaderOf(stage), { ...shaderOf(stage), invertY: true }], NATIVE);
    expect(textOf(plain.spirv) === textOf(inverted.spirv), stage).toBe(stage === "tessellationControl");
  }
});

test("a name that ends in .task is still a compute shader's for SDL GPU", async () => {
  const shader = { name: "blur.task.hlsl", source: "[numthreads(8, 1, 1)] void main() {}" };
  expect((await compile(shader)).stage).toBe("compute");
});

test("a vertex index that folds to a constant out of bounds reads vertex 0, since the validator refuses it", async () => {
  const reading = (index) => ({
    stage: "geometry",
    source: `struct Vertex { float4 position : SV_Position; };
      [maxvertexcount(1)] void main(line Vertex ends[2], inout PointStream<Vertex> stream) { uint at = ${index}; stream.Append(ends[at]); }`,
  });
  const [first, last, beyond] = await compileAll([0, 1, 2].map(reading), { ...NATIVE, targets: ["dxil"] });
  expect(beyond.dxil.code).toEqual(first.dxil.code);
  expect(last.dxil.code).not.toEqual(first.dxil.code);
});
