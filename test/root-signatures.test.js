// Root signatures: where their text comes from, where they go, and where their errors point.
import { compile, compileRootSignature } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { fragment, rejection } from "./support/shaders.mjs";
import { partsOf } from "./tools/container.mjs";

const NATIVE = { convention: "native", targets: ["dxil", "dxbc"] };
const shader = (attribute, before = "") =>
  fragment(
    `${before}\ncbuffer Tint : register(b1) { float4 tint; };\n${attribute} float4 main() : SV_Target { return tint; }`,
  );
const wordsOf = ({ code }) => {
  const part = partsOf(Buffer.from(code)).RTS0;
  return part && [...new Uint32Array(Uint8Array.from(part).buffer)];
};
/** A root signature of version 1.1 with one CBV, as DXC writes it. */
const cbv = (register, visibility = 0) => [2, 1, 24, 0, 48, 0, 2, visibility, 36, register, 0, 0];
const firstError = async (promise) => (await rejection(promise)).diagnostics.find((it) => it.severity === "error");

describe("in a shader", () => {
  test("the attribute goes into DXIL and DXBC, in either version", async () => {
    const source = shader('[RootSignature("CBV(" "b1)")]');
    const { dxil, dxbc } = await compile(source, NATIVE);
    expect([wordsOf(dxil), wordsOf(dxbc)]).toEqual([cbv(1), cbv(1)]);
    const old = await compile(source, { ...NATIVE, rootSignatureVersion: "1.0" });
    expect(wordsOf(old.dxil)).toEqual([1, 1, 24, 0, 44, 0, 2, 0, 36, 1, 0]);
  });

  test("a prototype's attribute counts, and another function's does not", async () => {
    const before = '[RootSignature("nonsense")] void other() {}\n[RootSignature("CBV(b1)")] float4 main();';
    expect(wordsOf((await compile(shader("[earlydepthstencil]", before), NATIVE)).dxil)).toEqual(cbv(1));
  });

  test("the macro wins, and a missing one is a warning", async () => {
    const options = { ...NATIVE, rootSignatureDefine: "ROOT" };
    const source = shader('[RootSignature("CBV(b1)")]');
    const defines = { STAGE: "PIXEL", ROOT: "CBV(b1, visibility = SHADER_VISIBILITY_PIXEL)" };
    expect(wordsOf((await compile(source, { ...options, defines })).dxil)).toEqual(cbv(1, 5));
    const { dxil, warnings } = await compile(source, options);
    expect([wordsOf(dxil), warnings.map(({ code }) => code)]).toEqual([cbv(1), ["missing-root-signature"]]);
  });

  test("stripping leaves it out, and checks it by itself alone", async () => {
    const options = { ...NATIVE, stripRootSignature: true };
    const { dxil, dxbc } = await compile(shader('[RootSignature("CBV(b0)")]'), options);
    expect([wordsOf(dxil), wordsOf(dxbc)]).toEqual([undefined, undefined]);
    expect((await firstError(compile(shader('[RootSignature("CBV(")]'), options))).code).toBe("invalid-root-signature");
  });

  test("SDL's convention and SPIR-V ignore the attribute, and SDL's refuses the options", async () => {
    const source = shader("[RootSignature(UNDEFINED)]");
    expect(wordsOf((await compile(source)).dxil)).toBeUndefined();
    expect((await compile(source, { convention: "native", targets: ["spirv"] })).warnings).toEqual([]);
    await expect(compile(source, { rootSignatureDefine: "ROOT" })).rejects.toThrow(/rootSignatureDefine.*native/);
    await expect(compile(source, { rootSignatureVersion: "1.0" })).rejects.toThrow(/rootSignatureVersion.*native/);
  });

  test.each(["dxil", "dxbc"])("%s is refused if the root signature does not fit", async (target) => {
    const source = shader('[RootSignature("CBV(b1, visibility=SHADER_VISIBILITY_VERTEX)")]');
    const error = await firstError(compile(source, { ...NATIVE, targets: [target] }));
    expect(error).toMatchObject({ code: "root-signature-mismatch", line: 3, column: 17 });
    expect(error.message).toMatch(/'Tint' \(b1, space0\).*only for SHADER_VISIBILITY_VERTEX/);
  });
});

test.each([
  ["adjacent literals", '#define ROOT "CBV(b1), " \\\n  "SRV(WRONG)"'],
  ["a literal over two lines", '#define ROOT "CBV(b1), \\\n  SRV(WRONG)"'],
  ["a nested macro", '#define INNER "SRV(WRONG)"\n#define ROOT "CBV(b1), " INNER'],
  ["a macro's argument", '#define WITH(more) "CBV(b1), " more\n#define ROOT WITH("SRV(WRONG)")'],
])("an error points into %s", async (_, header) => {
  const before = header.slice(0, header.indexOf("WRONG")).split("\n");
  const place = {
    code: "invalid-root-signature",
    file: "root.h",
    line: before.length,
    column: before.at(-1).length + 1,
  };
  const includes = { "root.h": header };
  const source = '#include "root.h"';
  expect(await firstError(compile(shader("[RootSignature(ROOT)]", source), { ...NATIVE, includes }))).toMatchObject(
    place,
  );
  expect(await firstError(compileRootSignature({ source }, { macro: "ROOT", includes }))).toMatchObject(place);
});

describe("compileRootSignature", () => {
  test("gives DXC's container, and reads nothing but macros", async () => {
    const includes = { "root.h": '#define ROOT "CBV(b0),"' };
    const result = await compileRootSignature({ source: '#include "root.h"\nnot HLSL' }, { macro: "ROOT", includes });
    expect(wordsOf(result)).toEqual(cbv(0));
    expect(Buffer.from(result.code).toString("hex", 4, 20)).toBe("5ecb3effd1a2b57ffd4d5b031e995d60");
    expect(result.dependencies).toEqual(["root.h"]);
  });

  test("refuses a missing macro and wrong arguments", async () => {
    const source = { source: '#define ROOT ""\n#undef ROOT' };
    expect((await firstError(compileRootSignature(source, { macro: "ROOT" }))).code).toBe("missing-root-signature");
    await expect(compileRootSignature(source, {})).rejects.toThrow(/options.macro must be/);
    await expect(compileRootSignature(source, { macro: "ROOT", version: 1 })).rejects.toThrow(/options.version/);
    await expect(compileRootSignature(source, { macro: "ROOT", targets: [] })).rejects.toThrow(/not an option/);
  });
});
