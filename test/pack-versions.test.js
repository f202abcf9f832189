// What came after version 0.1: interface hashes, more stages, stripping and compression. Its reader is held against each.
import fs from "node:fs";
import { join } from "node:path";
import zlib from "node:zlib";
import fc from "fast-check";
import { compile, compileAll, metadataFor, variantsOf } from "shadercross-wasm";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";
import { mergePacks, readPack, shrinkPack, writePack } from "shadercross-wasm/pack";
import { createGraphicsShader } from "shadercross-wasm/sdl";
import { describe, expect, test } from "vitest";
import * as released from "./fixtures/release-0.1/pack.mjs";
import { checkBytes } from "./fuzz/pack-reader.mjs";
import { damage, streams } from "./support/arbitrary-packs.mjs";
import { root } from "./support/cases.mjs";
import { importTypeScript } from "./support/generated.mjs";
import { madeUp, madeUpNative, packOfStream, resealed, STAGES } from "./support/packs.mjs";

const shaders = await compileAll(
  ["fill.comp", "sprite.frag", "sprite.vert"].map((name) => ({ name, path: join(root, `shaders/${name}.hlsl`) })),
  { targets: ["spirv", "dxil", "msl", "wgsl"] },
).then((all) => all.map((shader) => ({ ...shader, dependencies: [] })));
const pack = writePack(shaders);
const versionOf = (bytes) => new DataView(bytes.buffer).getUint32(8, true);
const hashesOf = async (list) => (await importTypeScript(generateTypeScript(list))).interfaceHashes;
const TOO_NEW = /has format version 2, and this release reads up to version 1: a newer shadercross-wasm is needed/;

describe("interface hashes", () => {
  const SOURCE = `struct Light { float3 color; float range; };
    cbuffer Scene : register(b0, space1) { float4x4 view; Light lights[2]; float a; float b; };
    Texture2D heights : register(t0); SamplerState nearest : register(s0);
    float4 main(float3 position : POSITION, float2 uv : UV, out float2 passed : PASSED) : SV_Position
    { passed = uv; return mul(view, position.xyzz) * a + heights.SampleLevel(nearest, uv, 0); }`;
  const compiled = (source, options) => compile({ name: "a.vert", source }, { targets: ["spirv"], ...options });
  const check = async (from, to, options) => {
    expect(SOURCE).toContain(from);
    const [before, after] = [await compiled(SOURCE), await compiled(SOURCE.replace(from, to), options)];
    const hashes = await hashesOf([before]);
    return () => readPack(writePack([after])).check(hashes);
  };

  test.for([
    ["float b;", "float b; float c;"],
    ["float a; float b;", "float b; float a;"],
    ["float b;", "int b;"],
    ["float range;", "uint range;"],
    ["lights[2]", "lights[3]"],
    ["float4x4 view", "row_major float4x4 view"],
    ["register(b0, space1)", "register(b1, space1)"],
    ["Texture2D heights", "cbuffer More : register(b1, space1) { float more; }; Texture2D heights"],
    ["float3 position : POSITION, float2 uv : UV", "float2 uv : UV, float3 position : POSITION"],
    ["float3 position", "float4 position"],
  ])("change from `%s` to `%s`", async ([from, to]) => {
    expect(await check(from, to)).toThrow("a.vert has another interface than the code was generated from");
  });

  test.for([
    ["* a", "* b + lights[1].range"],
    ["out float2 passed : PASSED", "out float2 passed : OTHER, out float more : MORE"],
    [
      "Texture2D heights : register(t0); SamplerState nearest : register(s0);",
      "SamplerState nearest : register(s0); Texture2D heights : register(t0);",
    ],
    ["main", "main", { targets: ["msl", "dxil", "wgsl"], debug: true }],
  ])("stay from `%s` to `%s`", async ([from, to, options]) => {
    expect(await check(from, to, options)).not.toThrow();
  });

  test("leave a pack at version 1, which the released reader reads and merges", async () => {
    const hashes = await hashesOf(shaders);
    const withHash = (it) => ({ ...it, metadata: { ...it.metadata, interfaceHash: hashes[it.name][""] } });
    expect(versionOf(pack)).toBe(1);
    expect([...released.readPack(pack)]).toEqual(shaders.map(withHash));
    expect([released.mergePacks([pack]), writePack(released.readPack(pack))]).toEqual([pack, pack]);
  });

  test("a check names a shader that is missing", async () => {
    const hashes = await hashesOf(shaders);
    expect(() => readPack(writePack(shaders.slice(1))).check(hashes)).toThrow(/^fill\.comp is not in the shader pack/);
    expect(() => readPack(pack).check({ a: 1 })).toThrow(/^hashes must be the interfaceHashes/);
  });
});

describe("variants", () => {
  const variants = variantsOf({ source: "", axes: { FOG: [false, true], N: [0, 4] } });
  const lit = readPack(writePack([madeUp("b"), ...variants.map(({ variant }) => madeUp("a", { variant }))]));

  test("0 finds the variant without the macro, unless one has that value", () => {
    const asked = [{ FOG: 0, N: 4 }, { FOG: "0", N: 0 }, { FOG: 1, N: 0, OTHER: 0 }, { FOG: 0 }, { FOG: 10, N: 4 }];
    expect(asked.map((variant) => lit.get("a", variant)?.variant)).toEqual([
      ...[{ FOG: false, N: 4 }, { FOG: false, N: 0 }, { FOG: true, N: 0 }, undefined, undefined],
    ]);
  });

  test("a miss lists what exists", () => {
    expect(lit.require("b")).toEqual(madeUp("b"));
    expect(() => lit.require("a", { N: 2 })).toThrow(
      new RangeError("a [N=2] is not in the shader pack, which has [FOG=1,N=0], [FOG=1,N=4], [N=0], [N=4]"),
    );
    expect(() => lit.require("c")).toThrow("c is not in the shader pack, which has a, b");
  });
});

describe("the stages that SDL GPU lacks", () => {
  test.for(STAGES.slice(3))("%s needs version 2", (stage) => {
    const shader = madeUpNative("b", stage);
    const bytes = mergePacks([writePack([madeUp("a")]), writePack([shader])]);
    expect([...readPack(bytes)]).toEqual([madeUp("a"), shader]);
    expect(() => released.readPack(bytes)).toThrow(TOO_NEW);
    expect(() => readPack(resealed(bytes.with(8, 1))).get("b")).toThrow("has no known stage");
    expect(() => createGraphicsShader(1n, shader)).toThrow(/^shader must be of a stage that SDL GPU has, but b is/);
  });
});

describe("shrinkPack", () => {
  const [stripped, compressed, both] = [{ strip: true }, { compress: true }, { strip: true, compress: true }].map(
    (options) => shrinkPack(pack, options),
  );

  test("compression loses nothing, and needs version 2", () => {
    expect(compressed.length).toBeLessThan(0.7 * pack.length);
    expect([...readPack(compressed)]).toStrictEqual(shaders);
    expect([shrinkPack(compressed, {}), mergePacks([compressed, pack])]).toEqual([pack, pack]);
    expect(() => released.readPack(compressed)).toThrow(TOO_NEW);
  });

  test("stripping keeps what creates a shader, the hash, and version 1", async () => {
    const hashes = await hashesOf(shaders);
    expect(both.length).toBeLessThan(compressed.length);
    for (const bytes of [stripped, both]) readPack(bytes).check(hashes);
    for (const read of [released.readPack(stripped), readPack(both)]) {
      for (const { metadata, ...shader } of shaders) {
        const { stage, counts, threadCount, wgsl } = metadata;
        const found = read.get(shader.name);
        expect(found).toMatchObject({ ...shader, metadata: { stage, counts, wgsl, resources: [] } });
        expect(found.metadata.threadCount).toEqual(threadCount);
      }
    }
    expect([writePack(readPack(both)), shrinkPack(stripped, { strip: true })]).toEqual([stripped, stripped]);
    expect(() => generateCHeader(readPack(stripped))).toThrow("fill.comp comes from a stripped pack");
  });

  test("WGSL keeps its bindings where they are in a view", async () => {
    const options = { targets: ["spirv", "wgsl"], targetDefines: { wgsl: { N: 2 }, spirv: { N: 1 } } };
    const source = "cbuffer C : register(b0, space3) { float4 c[N]; }; float4 main() : SV_Target { return c[0]; }";
    const shader = await compile({ name: "a.frag", source }, options);
    const found = readPack(shrinkPack(writePack([shader]), { strip: true })).get("a.frag");
    expect(metadataFor(found, "wgsl").wgsl.bindings[0].buffer.minBindingSize).toBe(32);
  });

  test("a look-up unpacks no other shader", () => {
    const damaged = compressed.with(100, compressed[100] ^ 1);
    expect(() => readPack(damaged).get("fill.comp")).toThrow("corrupt");
    expect(readPack(damaged).get("sprite.vert")).toEqual(shaders[2]);
  });

  test("the reader takes zlib's streams, and gives zlib's bytes for any changed one that both take", () => {
    const outcomes = { refused: 0, changed: 0 };
    for (const { stream, size, original } of fc.sample(streams, { seed: 1, numRuns: 300 })) {
      const bytes = packOfStream(stream, size);
      if (!original && !checkBytes(bytes)) {
        outcomes.refused++;
        continue;
      }
      const { code } = readPack(bytes).get("a").spirv;
      if (original) expect(original.equals(code)).toBe(true);
      else if (inflatedByZlib(stream)?.equals(code)) outcomes.changed++;
      else expect(inflatedByZlib(stream)).toBeUndefined();
    }
    expect(Math.min(outcomes.refused, outcomes.changed)).toBeGreaterThan(20);
  });

  test("damage behind good checksums gives a PackError, or shaders that can be packed again", () => {
    const small = shrinkPack(writePack([{ ...shaders[0], dxil: undefined }, madeUpNative("b", "mesh")]), {
      compress: true,
    });
    const read = fc.sample(damage, { seed: 1, numRuns: 300 }).filter((damaged) => checkBytes(damaged(small)));
    expect([read.length > 5, read.length < 295]).toEqual([true, true]);
  });

  test("a size that the stream cannot give asks for no memory", () => {
    expect(() => readPack(packOfStream(zlib.deflateRawSync("abc"), 2 ** 32 - 2)).get("a")).toThrow("is malformed");
  });

  test("a wrong option is named", () => {
    expect(() => shrinkPack(pack, { gzip: true })).toThrow("options.gzip is not an option");
  });
});

function inflatedByZlib(stream) {
  try {
    return zlib.inflateRawSync(stream);
  } catch {
    return undefined;
  }
}

test("generated code still has every line of the released", () => {
  const text = (name) => fs.readFileSync(join(root, "test/fixtures/release-0.1", name), "utf8");
  const stored = readPack(fs.readFileSync(join(root, "test/fixtures/version-1.pack")));
  const declarations = text("shaders.h").split(/#define SHADERPACK_[\dA-F]+_H\n/)[1];
  for (const [before, after] of [
    [declarations, generateCHeader(stored)],
    [text("shaders.ts"), generateTypeScript(stored)],
  ])
    expect(after.split("\n")).toEqual(expect.arrayContaining(before.split("\n")));
});
