import { compile, reflect } from "shadercross-wasm";
import { readPack, writePack } from "shadercross-wasm/pack";
import { expect, test } from "vitest";
import { fragment, returning } from "./support/shaders.mjs";

const source = `
  Texture2D picture : register(t0, space0);
  SamplerState smooth : register(s0, space0);
  Buffer<float4> texels : register(t1, space0);
  RWTexture2D<float4> result : register(u0, space1);
  RWTexture2D<uint> tally : register(u1, space1);
  RWStructuredBuffer<float4> sums : register(u2, space1);
  struct Cell { float3 color; bool isSet; };
  groupshared Cell cells[10];
  groupshared uint total;
  groupshared float unused[100];
  [numthreads(10, 1, 1)] void main(uint at : SV_GroupIndex) {
    uint2 size;
    picture.GetDimensions(size.x, size.y);
    float4 sum = texels[at] + sums[at] + picture.GatherRed(smooth, 0.5) + picture[size / 2];
    [unroll] for (int i = 0; i < 3; i++) sum += picture.SampleLevel(smooth, sum.xy, i);
    [loop] for (uint j = 0; j < size.x; j++) sum += picture.SampleLevel(smooth, sum.zw, 0);
    cells[at].color = sum.rgb;
    cells[at].isSet = sum.a > 0;
    InterlockedAdd(total, 1);
    GroupMemoryBarrierWithGroupSync();
    InterlockedAdd(tally[size], total);
    result[size] = cells[9 - at].isSet ? cells[9 - at].color.rgbb : 0;
  }`;
const shader = { name: "a.comp", source };
const expected = { instructions: expect.any(Number), textureOperations: 7, groupsharedBytes: 164 };

test("a compile counts the same whatever its targets", async () => {
  const lists = [[], ["spirv"], ["dxil", "msl"], ["dxbc"]];
  const all = await Promise.all(lists.map(async (targets) => (await compile(shader, { targets })).metadata.statistics));
  expect(all[0]).toEqual(expected);
  expect(all).toEqual(lists.map(() => all[0]));
});

test.for(["spirv", "dxil", "dxbc"])("reflect counts in %s, with debug information too", async (target) => {
  const of = async (options) =>
    (await reflect((await compile(shader, { targets: [target], ...options }))[target].code)).statistics;
  expect(await of({})).toEqual(expected);
  expect(await of({ debug: true })).toEqual(expected);
  // To show variables, SPIR-V gets a few instructions that rearrange vectors.
  expect(await of({ debug: true, spirvDebug: ["line"] })).toEqual(await of({}));
});

test("instructions are those that are left, and are no part of the interface", async () => {
  const shaders = await Promise.all(
    ["1", "sin(0) + 1", "x", "sin(x)"].map((value) =>
      compile(fragment(returning(value).replace("main()", "main(float4 x : TEXCOORD0)")), { targets: ["spirv"] }),
    ),
  );
  // A store and a return, then a load of the input, then the sine.
  expect(shaders.map(({ metadata }) => metadata.statistics.instructions)).toEqual([2, 2, 3, 4]);
  const hashes = shaders.map((it) => /"interfaceHash":(\d+)/.exec(Buffer.from(writePack([it])).toString("latin1"))[1]);
  expect(new Set(hashes).size).toBe(1);
  expect([...readPack(writePack([shaders[3]]))][0].metadata.statistics.instructions).toBe(4);
});

test("a library has the sums of its entry points", async () => {
  const miss = (name) => `[shader("miss")] void ${name}(inout Payload it) { it.color = sky[uint2(it.color.xy)]; }`;
  const source = `Texture2D sky; struct Payload { float4 color; }; ${miss("a")} ${miss("b")}`;
  const of = async (more) => (await compile({ source, ...more }, { convention: "native" })).metadata.statistics;
  const one = await of({ stage: "miss", entryPoint: "a" });
  expect(await of({ stage: "library" })).toEqual({ ...one, instructions: 2 * one.instructions, textureOperations: 2 });
});
