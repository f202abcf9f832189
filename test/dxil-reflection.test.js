// The STAT part, and the offsets that it states. The conformance run holds what it says against DXC.
import { compile } from "shadercross-wasm";
import { expect, test } from "vitest";
import { fragment } from "./support/shaders.mjs";
import { partsOf } from "./tools/container.mjs";

const withMembers = (members, before = "") =>
  fragment(`${before} cbuffer Block { ${members} float last; }; float4 main() : SV_Target { return last; }`);
const NATIVE = { convention: "native", targets: ["dxil", "dxbc"] };

test("only native DXIL has the part, and stripping changes no other", async () => {
  const parts = async (options) => {
    const { dxil, dxbc } = await compile(withMembers(""), { ...NATIVE, ...options });
    return [dxil, dxbc].map(({ code }) => partsOf(Buffer.from(code)));
  };
  const [{ STAT, ...dxil }, { RDEF, STAT: counts, ...dxbc }] = await parts({});
  expect([STAT, RDEF, counts]).not.toContain(undefined);
  expect(await parts({ stripReflection: true })).toEqual([dxil, dxbc]);
  expect((await parts({ convention: "sdl" }))[0].STAT).toBeUndefined();
});

test.each([
  ["minimum precision has registers of its own", "bool a; min16uint b;", [0, 16, 32]],
  ["so has a matrix of bool", "bool2x2 a; float3x4 b[3];", [0, 32, 224]],
  ["an empty struct takes no room in a block", "float a; Empty b;", [0, 4, 4]],
  ["it starts a register in a struct", "Holder a;", [0, 20]],
  ["a 16-bit matrix ends as a 32-bit one would", "uint16_t2x2 a;", [0, 24], true],
])("DXIL's offsets are DXC's: %s", async (_, members, offsets, enable16BitTypes) => {
  const shader = withMembers(members, "struct Empty {}; struct Holder { float x; Empty none; float y; };");
  const { metadata } = await compile(shader, { convention: "native", targets: ["dxil"], enable16BitTypes });
  expect(metadata.resources[0].members.map(({ offset }) => offset)).toEqual(offsets);
});
