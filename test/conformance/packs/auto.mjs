// Shaders without any register(), whose resources are declared in none of SDL's orders. Each adds its own bit to the result.
import assert from "node:assert/strict";
import { checkPipeline, compileAll, readPack, variantsOf, writePack } from "shadercross-wasm";
import { createComputePipeline, createGraphicsShader } from "shadercross-wasm/sdl";
import { createBuffer, createTexture, device, dispatch, draw, finish, library, Usage } from "./gpu.mjs";

const source = `
StructuredBuffer<float> first;
cbuffer Near { float near; };
Texture2D<float> unused, loaded, sampled, alsoSampled;
ByteAddressBuffer second;
SamplerState nearest;
cbuffer Far { float far; };
RWStructuredBuffer<float> sums;
[[vk::image_format("rgba8")]] RWTexture2D<float4> image;

float sum()
{
    float total = asfloat(second.Load(0)) + far + alsoSampled.SampleLevel(nearest, 0.5, 0) + loaded[uint2(0, 0)];
#ifdef ALL
    total += first[0] + near + sampled.SampleLevel(nearest, 0.5, 0);
#endif
    return total;
}

[numthreads(1, 1, 1)] void fill() { image[uint2(0, 0)] = near; }
[numthreads(1, 1, 1)] void compute() { image[uint2(0, 0)] = sums[0] = sum(); }
float4 fragment(float2 earlier : SUMS) : SV_Target0 { return float4(earlier, sum(), 1); }
StructuredBuffer<float> computed;
float4 vertex(uint id : SV_VertexID, out float2 earlier : SUMS) : SV_Position
{
    earlier = float2(computed[0], sum());
    return float4(float2(id & 1, id >> 1) * 4 - 1, 0, 1);
}`;

const stages = { fill: "compute", compute: "compute", vertex: "vertex", fragment: "fragment" };
const declared = Object.entries(stages).map(([name, stage]) => ({
  name,
  source,
  stage,
  entryPoint: name,
  axes: { ALL: [false, true] },
}));
const pack = readPack(
  writePack(await compileAll(declared.flatMap(variantsOf), { bindings: "auto", warningsAsErrors: true })),
);

/** The lists that SDL takes, from the slots in the metadata. */
function bound(shader, resources) {
  const lists = {};
  for (const { name, kind, slot } of shader.metadata.resources)
    if (slot && kind !== "sampler") (lists[slot.group] ??= [])[slot.index] = resources[name];
  return lists;
}

const bit = (at) => new Float32Array([2 ** at / 255, 0, 0, 0]);
const read = Usage.graphicsRead | Usage.computeRead;

function textureOf(value, usage) {
  const [image, fill] = [createTexture(1, 1, Usage.computeWrite | usage), pack.get("fill")];
  dispatch(createComputePipeline(device, fill, { library }), 1, bound(fill, { image, Near: value }));
  return image;
}

const inputs = {
  ...{
    second: createBuffer(bit(0), read),
    Far: bit(1),
    alsoSampled: textureOf(bit(2), Usage.sampler),
    loaded: textureOf(bit(3), read),
  },
  ...{ first: createBuffer(bit(4), read), Near: bit(5), sampled: textureOf(bit(6), Usage.sampler) },
};

const textures = [true, false].flatMap((ALL) => {
  const [compute, vertex, fragment] = ["compute", "vertex", "fragment"].map((name) => pack.get(name, { ALL }));
  assert.deepEqual(checkPipeline(vertex, fragment), []);
  const [image, canvas] = [createTexture(1, 1, Usage.computeWrite), createTexture(1, 1, Usage.colorTarget)];
  const sums = createBuffer(new Float32Array(4), Usage.computeWrite | Usage.graphicsRead);
  dispatch(createComputePipeline(device, compute), 1, bound(compute, { ...inputs, sums, image }));
  draw(
    canvas,
    3,
    ...[vertex, fragment].map((shader) => ({
      shader: createGraphicsShader(device, shader),
      ...bound(shader, { ...inputs, computed: sums }),
    })),
  );
  return [image, canvas];
});
assert.deepEqual(finish(1, 1, ...textures).map(String), [
  "127,127,127,127",
  "127,127,127,255",
  "15,15,15,15",
  "15,15,15,255",
]);

const vertex = pack.get("vertex");
assert.throws(
  () => createGraphicsShader(device, { ...vertex, spirv: undefined }),
  /vertex has no format that the device takes: compile it to spirv$/,
);
assert.throws(
  () => createGraphicsShader(device, vertex, { library: "./no-such-library.so" }),
  /could not be loaded from .*options\.library/,
);
console.log("the pixels are right");
