// Buffer layouts in SPIR-V input: the tightest that Vulkan allows are kept, and impossible ones are refused.
import { compile } from "shadercross-wasm";
import { expect, test } from "vitest";
import {
  assemble,
  basicTypes,
  bound,
  Decoration,
  instructionsOf,
  Model,
  Op,
  procedure,
  Storage,
  variable,
} from "./support/spirv.mjs";

const [TypeMatrix, AccessChain, LocalSize, ColMajor, ArrayStride, MatrixStride] = [24, 65, 17, 5, 6, 7];

/** A block of a float, a struct of one float, an array of two `float3` and a 3 by 3 matrix. */
function withLayout({ offsets = [0, 4, 8, 32], arrayStride = 12, matrixStride = 12 }) {
  const source = assemble([
    [Op.EntryPoint, Model.Compute, "%main", "main"],
    [Op.ExecutionMode, "%main", LocalSize, 1, 1, 1],
    ...bound("%data", 2, 0),
    [Op.Decorate, "%block", Decoration.Block],
    [Op.Decorate, "%array", ArrayStride, arrayStride],
    [Op.MemberDecorate, "%inner", 0, Decoration.Offset, 0],
    ...offsets.map((offset, member) => [Op.MemberDecorate, "%block", member, Decoration.Offset, offset]),
    [Op.MemberDecorate, "%block", 3, MatrixStride, matrixStride],
    [Op.MemberDecorate, "%block", 3, ColMajor],
    ...basicTypes,
    [Op.Constant, "%uint", "%zero", 0],
    [Op.Constant, "%uint", "%two", 2],
    [Op.TypeVector, "%float3", "%float", 3],
    [Op.TypeStruct, "%inner", "%float"],
    [Op.TypeArray, "%array", "%float3", "%two"],
    [TypeMatrix, "%matrix", "%float3", 3],
    [Op.TypeStruct, "%block", "%float", "%inner", "%array", "%matrix"],
    ...variable("%data", "%block", Storage.Uniform),
    [Op.TypePointer, "%pointer", Storage.Uniform, "%float"],
    ...procedure(
      "%main",
      [AccessChain, "%pointer", "%first", "%data", "%zero"],
      [Op.Load, "%float", "%value", "%first"],
    ),
  ]);
  return compile({ source }, { targets: ["spirv"] });
}

test("the scalar block layout is kept", async () => {
  const [{ members }] = (await withLayout({})).metadata.resources;
  expect(members.map(({ offset }) => offset)).toEqual([0, 4, 8, 32]);
});

test.for([
  [{ offsets: [0, 4, 8, 28] }, "two members of a buffer overlap"],
  [{ offsets: [0, 70, 8, 32] }, "a member of a buffer has no fitting Offset"],
  [{ arrayStride: 8 }, "an array in a buffer has no fitting ArrayStride"],
  [{ matrixStride: 8 }, "a matrix in a buffer has no fitting MatrixStride"],
])("%j is refused", async ([layout, cause]) => {
  await expect(withLayout(layout)).rejects.toThrow(new RegExp(`at word \\d+: ${cause}`));
});

test("a member in the padding of an array, as Direct3D packs it, keeps its offset in MSL", async () => {
  const source =
    "cbuffer C { float first[2]; float second[2]; float after; }; float main(uint i : I) : SV_Target { return first[i] + second[i] + after; }";
  const { code } = (await compile({ source, stage: "fragment" }, { targets: ["spirv"], bindings: "unchecked" })).spirv;
  const isLastOffset = ([opcode, , , decoration, offset]) =>
    opcode === Op.MemberDecorate && decoration === Decoration.Offset && offset === 64;
  const words = instructionsOf(code).flatMap((it) => [
    it.length * 65536 + it[0],
    ...(isLastOffset(it) ? it.with(4, 52) : it).slice(1),
  ]);
  code.set(new Uint8Array(Uint32Array.from(words).buffer), 20);
  const { msl } = await compile({ source: code }, { targets: ["msl"], bindings: "unchecked" });
  expect(msl.code).toMatch(/first\[2\];\s+char \w+\[20\];\s+float after;/);
  expect(msl.code).toContain("+ 32))");
});
