import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import vm from "node:vm";
import * as main from "shadercross-wasm";
import { mergePacks, PackError, readPack, writePack } from "shadercross-wasm/pack";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { madeUp, resealed } from "./support/packs.mjs";
import { folderWith, fragment, returning } from "./support/shaders.mjs";

const fixture = fs.readFileSync(join(root, "test/fixtures/version-1.pack"));
const failure = (code, message = /./) =>
  expect.objectContaining({ name: "PackError", code, message: expect.stringMatching(message) });
const digest = (contents) => createHash("sha256").update(contents).digest("hex").slice(0, 16);
const indexOf = (pack, text) => Buffer.from(pack).indexOf(text);

describe("the pack of format version 1", () => {
  // Neither file may ever change: they stand for the packs that users have stored.
  const expected = JSON.parse(fs.readFileSync(join(root, "test/fixtures/version-1.json"), "utf8"));

  test("opens whole", () => {
    const pack = readPack(fixture);
    expect(pack.size).toBe(6);
    const found = expected.map(({ name: wanted, variant: values }) => {
      const { name, variant, stage, metadata, warnings, dependencies, ...outputs } = pack.get(wanted, values);
      const digests = Object.entries(outputs).map(([target, { code, ...rest }]) => [
        target,
        { ...rest, [typeof code === "string" ? "text" : "bytes"]: digest(code) },
      ]);
      return {
        name,
        variant,
        stage,
        counts: metadata.counts,
        metadata: digest(JSON.stringify(metadata)),
        outputs: Object.fromEntries(digests),
      };
    });
    expect(found).toEqual(expected);
  });

  test("is laid out as packs are today, and has the documented checksums", () => {
    for (const bytes of [mergePacks([fixture]), resealed(fixture)]) expect(fixture.equals(bytes)).toBe(true);
    expect([...readPack(writePack(readPack(fixture)))]).toStrictEqual([...readPack(fixture)]);
  });
});

test("the pack of format version 2 opens whole, and its interfaces still have their hashes", () => {
  const [pack, json] = ["pack", "json"].map((ending) =>
    fs.readFileSync(join(root, `test/fixtures/version-2.${ending}`)),
  );
  const found = [...readPack(pack)].map(({ name, stage, metadata, spirv, dxil }) => ({
    ...{ name, stage, hash: expect.any(Number), metadata: digest(JSON.stringify(metadata)) },
    ...{ spirv: digest(spirv.code), dxil: digest(dxil.code) },
  }));
  expect(JSON.parse(json)).toEqual(found);
  readPack(pack).check(Object.fromEntries(JSON.parse(json).map(({ name, hash }) => [name, { "": hash }])));
});

describe("writing", () => {
  test("compiled shaders come back as they went in", async () => {
    const compute = {
      name: "a.comp",
      source: "RWStructuredBuffer<uint> b : register(u0, space1); [numthreads(4, 2, 1)] void main() { b[0] = 1; }",
    };
    const shaders = await main.compileAll([compute, fragment(returning(1))], { targets: main.supportedTargets().hlsl });
    const pack = main.readPack(main.writePack(shaders));
    expect([...pack]).toStrictEqual(shaders);
    expect(pack.get("a.comp")).toStrictEqual(shaders[0]);
    expect(pack.get("a")).toBeUndefined();
  });

  test("later targets, and later fields of outputs and metadata, are kept", () => {
    const shader = madeUp("a", { future: { code: "text", entryPoint: "f", bindings: [{ group: 1 }] } });
    shader.metadata.later = { list: [1] };
    expect(readPack(mergePacks([writePack([shader])])).get("a")).toEqual(shader);
  });

  test("equal blobs are stored once, at a multiple of 16, with a zero after them", () => {
    const spirv = { code: Buffer.from("<".padEnd(4096, "x")), entryPoint: "main" };
    const pack = writePack(
      ["a", "b", "c"].map((name) => madeUp(name, { spirv: { ...spirv, code: Buffer.from(spirv.code) } })),
    );
    expect(pack.length).toBeLessThan(2 * 4096);
    expect([indexOf(pack, "<x") % 16, pack[indexOf(pack, "<x") + 4096]]).toEqual([0, 0]);
  });

  test("blobs that only share a checksum stay apart", () => {
    const shaders = ["buckeroo", "plumless"].map((code) => madeUp(code, { msl: { code, entryPoint: "main0" } }));
    expect([...readPack(writePack(shaders))]).toEqual(shaders);
  });

  test.each([false, true])("the bytes do not depend on the folder, with debug: %s", async (debug) => {
    const files = {
      "game/a.frag.hlsl": `#include "parts/b.h"\n#include <c.h>\nfloat4 main(float4 x : X) : SV_Target0 { float3 truncated = x; return b(x) + c(x); }`,
      "game/parts/b.h": '#include "../d.h"\nfloat4 b(float4 x) { return d(sin(x)); }',
      "game/d.h": "float4 d(float4 x) { return cos(x); }",
      "library/c.h": "float4 c(float4 x) { return tan(x); }",
    };
    const build = async (folder) => {
      const path = `${folder}/game/a.frag.hlsl`;
      const shaders = await main.compileAll([{ path }, { path, name: "post/a" }], {
        includeDirs: [`${folder}/library`],
        debug,
        targets: main.supportedTargets().hlsl,
      });
      expect(shaders[0].warnings[0].file).toBe(path);
      expect(readPack(writePack(shaders)).get(path).name).toBe("a.frag.hlsl");
      return Buffer.from(writePack(shaders));
    };
    const [one, other] = [await build(folderWith(files)), await build(folderWith(files))];
    expect(one.includes("shadercross-test-")).toBe(false);
    expect(one.equals(other)).toBe(true);
    for (const name of ["post/parts/b.h\0", "post/d.h\0", "\0c.h\0"]) expect(one.includes(name), name).toBe(debug);
  });

  test("names are the same from Windows", () => {
    expect(writePack([madeUp("a", { name: "post\\a" }), madeUp("b", { name: "C:\\game\\b" })])).toEqual(
      writePack([madeUp("a", { name: "post/a" }), madeUp("b")]),
    );
  });

  test("a shader may be given twice, but two different ones need two names or variants", () => {
    const [one, other] = [madeUp("a", { variant: { N: 1 } }), madeUp("b", { name: "a", variant: { N: "1" } })];
    expect(mergePacks([writePack([one, one]), writePack([one])])).toEqual(writePack([one]));
    expect(() => writePack([one, other])).toThrow(failure("duplicate", /a \[N=1\]/));
    expect(() => mergePacks([writePack([one]), writePack([other])])).toThrow(failure("duplicate"));
  });

  test("an empty pack is a pack", () => {
    const pack = readPack(mergePacks([writePack([])]));
    expect([pack.size, [...pack], pack.get("a")]).toEqual([0, [], undefined]);
  });
});

describe("reading", () => {
  test("a variant is found by the macros that it defines", () => {
    const variants = [{ FOG: false, N: 1 }, { FOG: true, N: 1 }, { FOG: 0, N: 1 }, { FOG: "1,N=1" }];
    const pack = readPack(writePack(variants.map((variant) => madeUp("a", { variant }))));
    const asked = [{ N: 1 }, { N: "1", FOG: 1 }, { N: true, FOG: 0 }, { FOG: "1,N=1" }, { N: 2 }, undefined];
    expect(asked.map((variant) => pack.get("a", variant)?.variant)).toEqual([...variants, undefined, undefined]);
  });

  test("it takes an ArrayBuffer or a view at any offset, and gives copies", () => {
    const bytes = writePack([madeUp("a")]);
    const view = Buffer.concat([Buffer.alloc(3), bytes]).subarray(3);
    const pack = readPack(view);
    pack.get("a").spirv.code.fill(0);
    expect(pack.get("a")).toEqual(readPack(bytes.buffer).get("a"));
  });

  test("a look-up reads nothing of other shaders, and little of the index", () => {
    const bytes = writePack(Array.from({ length: 1000 }, (_, at) => madeUp(String(1000 + at))));
    bytes[indexOf(bytes, "code of 1001")] ^= 1;
    bytes.fill(0, bytes.length - 40 * 499);
    const pack = readPack(bytes);
    expect(pack.get("1000")).toEqual(madeUp("1000"));
    expect(() => pack.get("1001")).toThrow(
      failure("corrupt", /a shader's code at byte \d+ does not match its checksum/),
    );
    expect(() => pack.get("1999")).toThrow(failure("corrupt", /an index entry/));
  });

  test("every cut and every changed byte is noticed", () => {
    const bytes = writePack([
      madeUp("a"),
      madeUp("b", { variant: { N: 1 }, msl: { code: "text", entryPoint: "main0", version: "1.2" } }),
    ]);
    for (let at = 0; at < bytes.length; at++) {
      expect(() => readPack(bytes.subarray(0, at))).toThrow(failure("truncated"));
      const changed = bytes.with(at, bytes[at] ^ 4);
      expect(() => [...readPack(changed)], `byte ${at}`).toThrow(PackError);
      expect(() => mergePacks([bytes, changed]), `byte ${at}`).toThrow(/^packs\[1\] /);
    }
  });

  test("other files, newer packs and joined packs each get their own error", () => {
    expect(() => readPack(Buffer.from(returning(1)))).toThrow(failure("not-a-pack"));
    expect(() => readPack(Uint8Array.from(fixture).with(8, 3))).toThrow(
      failure("newer-version", /version 3, and this release reads up to version 2/),
    );
    expect(() => readPack(Buffer.concat([fixture, fixture]))).toThrow(failure("corrupt", /should end after/));
    expect(() => main.readPack(new Uint8Array())).toThrow(PackError);
    expect(() => readPack(new Uint8Array())).toThrow(main.PackError);
  });

  test("the entry point needs neither Node nor wasm", () => {
    const module = { exports: {} };
    const source = fs.readFileSync(join(root, "dist/pack.js"), "utf8").replace(/^export (?=\{)/m, "module.exports = ");
    vm.runInNewContext(`WebAssembly = undefined; ${source}`, { module, TextEncoder, TextDecoder });
    expect(module.exports.readPack(fixture).get("fill.comp").metadata.threadCount).toEqual([8, 8, 1]);
  });
});

test.each([
  [
    () => readPack("shaders.pack"),
    /^bytes must be the contents of a pack, as a Uint8Array or an ArrayBuffer, not "shaders.pack"/,
  ],
  [() => readPack(fixture).get(0), /^name must be a shader's name/],
  [() => readPack(fixture).get("a", "FOG=1"), /^variant must be a plain object/],
  [
    () => readPack(fixture).get("a", { FOG: null }),
    /^variant\.FOG must be a string of one line, a finite number or a boolean/,
  ],
  [() => writePack(Promise.resolve([])), /^shaders must be an array, .* not an instance of Promise/],
  [() => writePack([madeUp("a"), fragment("")]), /^shaders\[1\] must be a compiled shader/],
  [() => writePack([madeUp("")]), /^shaders\[0\]\.name must be/],
  [
    () => writePack([madeUp("a", { metadata: { stage: "mesh" } })]),
    /^shaders\[0\]\.metadata must be the metadata of a vertex, fragment or compute shader/,
  ],
  [
    () => writePack([madeUp("a", { spirv: { code: [3, 2], entryPoint: "main" } })]),
    /^shaders\[0\]\.spirv\.code must be a string or a Uint8Array/,
  ],
  [
    () => writePack([madeUp("a", { msl: { code: "", entryPoint: "main", symbols: new Uint8Array() } })]),
    /^symbols in shaders\[0\]\.msl must be a value that JSON can hold/,
  ],
  [() => mergePacks(fixture), /^packs must be an array/],
  [() => mergePacks([readPack(fixture)]), /^packs\[0\] must be the contents of a pack/],
])("a wrong argument is named (%#)", (call, message) => {
  expect(call).toThrow(expect.objectContaining({ name: "TypeError", message: expect.stringMatching(message) }));
});
