// Libraries of ray shaders: what they hold, and their options. The conformance cases compare them with DXC's.
import { compile } from "shadercross-wasm";
import { fromDxcArguments } from "shadercross-wasm/dxc";
import { describe, expect, test } from "vitest";
import { rejection } from "./support/shaders.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";
import { partsOf } from "./tools/container.mjs";

const NATIVE = { convention: "native" };
const SOURCE = `
  RaytracingAccelerationStructure scene : register(t0);
  RWTexture2D<float4> picture : register(u1);
  TextureCube sky : register(t2);
  SamplerState smooth : register(s3);
  struct Payload { float4 colour; };
  TriangleHitGroup group = { "", "hit" };

  [shader("raygeneration")] void rays() {
    Payload payload = { 0, 0, 0, 0 };
    TraceRay(scene, 0, 0xff, 0, 1, 0, (RayDesc)1, payload);
    picture[DispatchRaysIndex().xy] = payload.colour;
  }
  [shader("closesthit")] void hit(inout Payload payload, BuiltInTriangleIntersectionAttributes at) {
    payload.colour.xy = at.barycentrics;
  }
  [shader("miss")] void missed(inout Payload payload) {
    payload.colour = sky.SampleLevel(smooth, WorldRayDirection(), 0);
  }`;
const library = (source = SOURCE) => ({ name: "test.hlsl", source, stage: "library" });
const runtimeData = ({ code }) => Buffer.from(partsOf(Buffer.from(code)).RDAT).toString("latin1");
const count = ({ code }, op) => instructionsOf(code).filter(([it]) => it === op).length;
const firstError = async (promise) => (await rejection(promise)).diagnostics.find((it) => it.severity === "error");

describe("a library", () => {
  test("holds every marked shader, in SPIR-V and DXIL", async () => {
    const { spirv, dxil, msl, metadata } = await compile(library(), NATIVE);
    expect(metadata).toMatchObject({ stage: "library", entryPoint: "" });
    expect(metadata.entryPoints).toEqual([
      { name: "rays", stage: "rayGeneration", resources: ["scene", "picture"] },
      { name: "hit", stage: "closestHit", resources: [] },
      { name: "missed", stage: "miss", resources: ["sky", "smooth"] },
    ]);
    expect(metadata.resources.map(({ binding }) => binding)).toEqual([0, 1, 2, 3]);
    expect(count(spirv, Op.EntryPoint)).toBe(3);
    for (const name of ["\x01?rays@@YAXXZ", "\x01?missed@@YAXUPayload@@@Z", "missed", "sky", "group"]) {
      expect(runtimeData(dxil)).toContain(`\0${name}\0`);
    }
    expect(msl).toBeUndefined();
  });

  test("keeps only the exports", async () => {
    const { spirv, dxil, metadata } = await compile(library(), { ...NATIVE, exports: ["missed"] });
    expect(metadata.resources.map(({ name }) => name)).toEqual(["sky", "smooth"]);
    expect(count(spirv, Op.EntryPoint)).toBe(1);
    expect(runtimeData(dxil)).not.toContain("rays");
    const error = await firstError(compile(library(), { ...NATIVE, exports: ["mised"] }));
    expect(error).toMatchObject({ code: "missing-entry-point", message: expect.stringContaining("'missed'") });
  });

  test("can be one ray shader", async () => {
    const { dxil, metadata } = await compile({ name: "test.hlsl", source: SOURCE, entryPoint: "hit" }, NATIVE);
    expect(metadata).toMatchObject({ stage: "closestHit", entryPoint: "hit" });
    expect(runtimeData(dxil)).not.toContain("missed");
  });

  test("needs the native convention, a marked shader and a target that has rays", async () => {
    expect((await firstError(compile(library()))).message).toContain('convention: "native"');
    expect((await firstError(compile(library("void main() {}"), NATIVE))).code).toBe("missing-entry-point");
    for (const target of ["msl", "hlsl", "wgsl", "dxbc"]) {
      expect((await firstError(compile(library(), { ...NATIVE, targets: [target] }))).code).toBe(
        "unsupported-by-target",
      );
    }
  });

  test("lists its shader records", async () => {
    const source = `
      struct Material { float4 colour; };
      [[vk::shader_record_ext]] ConstantBuffer<Material> material;
      [shader("miss")] void missed(inout Material payload) { payload.colour = material.colour; }`;
    const { metadata } = await compile(library(source), { ...NATIVE, targets: ["spirv"] });
    expect(metadata).toMatchObject({ resources: [], shaderRecords: [{ name: "material" }] });
  });

  test("warns where the shader model has no payload qualifiers", async () => {
    const source = `
      struct [raypayload] Payload { float t : read(caller) : write(miss); };
      [shader("miss")] void missed(inout Payload payload) { payload.t = 1; }`;
    const warningsWith = async (options) =>
      (await compile(library(source), { ...NATIVE, targets: ["dxil"], ...options })).warnings.map(({ code }) => code);
    expect(await warningsWith({})).toEqual([]);
    expect(await warningsWith({ shaderModel: "6.6" })).toEqual(["ignored-attribute"]);
    expect(await warningsWith({ shaderModel: "6.6", payloadQualifiers: true })).toEqual([]);
  });

  test("has the flags that the validator finds, which sees no array's typed loads before 6.6", async () => {
    const source = `
      RWTexture2D<float4> pictures[2];
      [shader("raygeneration")] void rays() { pictures[0][uint2(0, 0)] = pictures[1][uint2(0, 0)]; }`;
    const flagsIn = async (shaderModel) => {
      const { dxil } = await compile(library(source), { ...NATIVE, targets: ["dxil"], shaderModel });
      return Buffer.from(partsOf(Buffer.from(dxil.code)).SFI0).readUInt32LE();
    };
    expect([await flagsIn("6.5"), await flagsIn("6.6")]).toEqual([0, 1 << 11]);
  });

  test("is what dxc's lib profiles ask for", () => {
    const shader = fromDxcArguments(["a.hlsl", "-T", "lib_6_3", "-exports", "a;b", "-auto-binding-space", "4"]);
    expect(shader).toMatchObject({ stage: "library", shaderModel: "6.3", exports: ["a", "b"], defaultSpace: 4 });
    expect(() => fromDxcArguments(["a.hlsl", "-T", "lib_6_3", "-exports", "a=b"])).toThrow("renamed");
  });
});

test("defaultSpace moves a written register only for Vulkan", async () => {
  const source = `
    RWBuffer<float> free; Buffer<float> numbered : register(t3); Buffer<float> placed : register(t4, space1);
    [shader("raygeneration")] void rays() { free[0] = numbered[0] + placed[0]; }`;
  const setsIn = async (target) => {
    const { metadata } = await compile(library(source), { ...NATIVE, targets: [target], defaultSpace: 7 });
    return Object.fromEntries(metadata.resources.map(({ name, set }) => [name, set]));
  };
  expect(await setsIn("spirv")).toEqual({ free: 7, numbered: 7, placed: 1 });
  expect(await setsIn("dxil")).toEqual({ free: 7, numbered: 0, placed: 1 });
});

test("the steps of a ray query are neither merged nor dropped", async () => {
  const source = `
    RaytracingAccelerationStructure scene;
    RWBuffer<uint> result : register(u1);
    [numthreads(1, 1, 1)] void main() {
      RayQuery<RAY_FLAG_NONE> query;
      query.TraceRayInline(scene, 0, 0xff, (RayDesc)1);
      uint before = query.CommittedStatus();
      query.Proceed();
      query.Proceed();
      result[0] = before + query.CommittedStatus();
    }`;
  const { spirv } = await compile({ name: "test.hlsl", source }, { ...NATIVE, targets: ["spirv"] });
  const [PROCEED, GET_TYPE] = [4477, 4479];
  const steps = instructionsOf(spirv.code).flatMap(([op]) => (op === PROCEED || op === GET_TYPE ? [op] : []));
  expect(steps).toEqual([GET_TYPE, PROCEED, PROCEED, GET_TYPE]);
});
