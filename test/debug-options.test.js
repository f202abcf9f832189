// `debug`, `debugName`, `cullUnusedBindings` and `mslVersion`, in the outputs themselves.
import { compile, reflect } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { fragment, rejection, returning } from "./support/shaders.mjs";
import { instructionsOf, Op } from "./support/spirv.mjs";

const header = "float4 shade(float4 colour) {\n  float4 root = sqrt(colour);\n  return root * root.x;\n}\n";
const source = `#include "shade.h"
Texture2D albedo : register(t0, space2);
SamplerState albedoSampler : register(s0, space2);
cbuffer Spare : register(b0, space3) { float4 spare; };
float4 main(float2 uv : TEXCOORD0) : SV_Target0 {
  float4 texel = albedo.Sample(albedoSampler, uv);
  return shade(texel);
}
`;
const build = (options) =>
  compile(fragment(source, { includes: { "shade.h": header } }), {
    targets: ["spirv", "dxil", "dxbc", "msl", "hlsl"],
    ...options,
  });
const textOf = (words) => Buffer.from(Uint32Array.from(words).buffer).toString().replace(/\0+$/, "");

function partsOf({ code }) {
  const bytes = Buffer.from(code);
  const offsets = Array.from({ length: bytes.readUInt32LE(28) }, (_, index) => bytes.readUInt32LE(32 + 4 * index));
  return Object.fromEntries(
    offsets.map((at) => [
      bytes.toString("latin1", at, at + 4),
      bytes.subarray(at + 8, at + 8 + bytes.readUInt32LE(at + 4)),
    ]),
  );
}

describe("debug", () => {
  test("puts each file's text in SPIR-V, and a line before each instruction", async () => {
    const [files, texts, places] = [new Map(), {}, {}];
    const { spirv } = await build({ debug: true, spirvDebug: ["line"] });
    let place;
    for (const [opcode, ...operands] of instructionsOf(spirv.code)) {
      if (opcode === Op.String) files.set(operands[0], textOf(operands.slice(1)));
      else if (opcode === Op.Source) texts[files.get(operands[2])] = textOf(operands.slice(3));
      else if (opcode === Op.Line) place = `${files.get(operands[0])}:${operands[1]}`;
      else places[opcode] = place;
    }
    expect(texts).toEqual({ "test.frag.hlsl": source, "shade.h": header });
    expect(places).toMatchObject({ [Op.ImageSampleImplicitLod]: "test.frag.hlsl:6", [Op.ExtInst]: "shade.h:2" });
  });

  test("continues a text that is too long for one instruction", async () => {
    const long = `// ${"é".repeat(200_000)}\n${returning(1)}`;
    const instructions = instructionsOf(
      (await compile(fragment(long), { targets: ["spirv"], debug: true })).spirv.code,
    );
    const pieces = instructions.flatMap(
      ([opcode, ...operands]) =>
        ({ [Op.Source]: textOf(operands.slice(3)), [Op.SourceContinued]: textOf(operands) })[opcode] ?? [],
    );
    expect(pieces).toHaveLength(2);
    expect(pieces.join("") === long).toBe(true);
  });

  test("adds a debug part to DXIL, and leaves the signatures as they were", async () => {
    const [plain, debug] = [partsOf((await build()).dxil), partsOf((await build({ debug: true })).dxil)];
    expect(Object.keys(plain)).not.toContain("ILDB");
    expect(debug.ILDB.length).toBeGreaterThan(plain.DXIL.length + source.length);
    for (const part of ["SFI0", "ISG1", "OSG1", "PSV0"]) expect(debug[part]).toEqual(plain[part]);
  });

  test("gives MSL #line directives", async () => {
    const { code } = (await build({ debug: true })).msl;
    expect(code).toMatch(/#line 6 "test\.frag\.hlsl"\n.*albedo\.sample\(/);
    expect(code).toMatch(/#line 2 "shade\.h"\n.*sqrt\(/);
  });

  test("is off by default", async () => {
    const { spirv, msl } = await build();
    expect(instructionsOf(spirv.code).filter(([opcode]) => opcode === Op.Line || opcode === Op.String)).toEqual([]);
    expect(msl.code).not.toContain("#line");
  });
});

test("debugName is in every output", async () => {
  const debugName = "Wall (lit) é";
  const { spirv, dxil, dxbc, msl, hlsl } = await build({ debugName });
  const [, id, ...name] = instructionsOf(spirv.code).find(([opcode]) => opcode === Op.String);
  expect(textOf(name)).toBe(debugName);
  expect(instructionsOf(spirv.code).find(([opcode]) => opcode === Op.Source)[3]).toBe(id);
  for (const { ILDN } of [dxil, dxbc].map(partsOf))
    expect(ILDN.toString("utf8", 4, 4 + ILDN.readUInt16LE(2))).toBe(debugName);
  for (const { code } of [msl, hlsl]) expect(code).toContain(debugName);
});

test.for([false, true])("cullUnusedBindings: %s", async (cullUnusedBindings) => {
  const { spirv, hlsl, metadata } = await build({ cullUnusedBindings });
  const names = ["albedo", "albedoSampler", ...(cullUnusedBindings ? [] : ["Spare"])].sort();
  for (const { resources, counts } of [metadata, await reflect(spirv.code)]) {
    expect(resources.map(({ name }) => name).sort()).toEqual(names);
    expect(counts.uniformBuffers).toBe(cullUnusedBindings ? 0 : 1);
  }
  if (cullUnusedBindings) expect(hlsl.code).not.toContain("Spare");
});

describe("mslVersion", () => {
  const toMsl = async (text, mslVersion) =>
    (await compile(fragment(text), { targets: ["msl"], mslVersion, bindings: "auto" })).msl;

  test.for([
    ["1.2.0", "1.2"],
    ["1.2", "1.2"],
    ["2.3", "2.3"],
    ["2.3.0", "2.3"],
    [undefined, "1.2"],
  ])("%s gives %s", async ([given, version]) => {
    expect((await toMsl(returning(1), given)).version).toBe(version);
  });

  test.for([
    ["a typed buffer", "2.0", "2.1", `Buffer<float4> b;\n${returning("b[0]")}`],
    ["a wave or quad operation", "2.1", "2.2", "float4 main(float x : X) : SV_Target0 { return WaveActiveSum(x); }"],
    ["a 64-bit integer", "2.1", "2.2", "float4 main(uint x : X) : SV_Target0 { return (uint64_t(x) * x) >> 32; }"],
    ["a 64-bit integer in a buffer", "2.2", "2.3", `StructuredBuffer<uint64_t> b;\n${returning("b[0]")}`],
  ])("%s is refused by name at %s, and makes %s the default", async ([feature, tooLow, needed, text]) => {
    expect((await toMsl(text)).version).toBe(needed);
    const { diagnostics } = await rejection(toMsl(text, tooLow));
    expect(diagnostics.at(-1)).toMatchObject({
      code: "msl-version",
      message: `${feature} needs MSL ${needed}, but ${tooLow} was asked for`,
    });
  });
});
