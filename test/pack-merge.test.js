// Packs that were built for different targets.
import { join } from "node:path";
import { compileAll } from "shadercross-wasm";
import { mergePacks, readPack, shrinkPack, writePack } from "shadercross-wasm/pack";
import { expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { bytesAt, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, returning } from "./support/shaders.mjs";

const game = ["fill.comp", "sprite.vert", "sprite.frag"].map((name) => ({
  name,
  path: join(root, `shaders/${name}.hlsl`),
}));
const built = async (targets, options, shaders = game) => writePack(await compileAll(shaders, { targets, ...options }));
const withMembers = (members) => `cbuffer C : register(b0, space3) { ${members} }; ${returning("a")}`;

test.for([
  ["sdl", "spirv | dxil | msl"],
  ["sdl", "wgsl | dxbc,spirv | spirv,hlsl"],
  ["native", "dxil | spirv"],
  ["native", "dxbc | wgsl | dxil | msl"],
  ["native", "spirv,dxil | dxbc,wgsl"],
  ["native", "dxbc | dxil"],
])("%s: %s merge, in any order, to the pack of one build", async ([convention, line]) => {
  const lists = line.split(" | ").map((list) => list.split(","));
  const parts = await Promise.all(lists.map((targets) => built(targets, { convention })));
  const whole = await built([...new Set(lists.flat())], { convention });
  const nested = parts.reduce((merged, part) => mergePacks([merged, part]));
  expect([...readPack(nested)]).toEqual([...readPack(whole)]);
  for (const merged of [nested, mergePacks(parts), mergePacks(parts.toReversed())])
    expect(Buffer.compare(merged, whole)).toBe(0);
});

test("a part may have targets whose interfaces differ", async () => {
  const shaders = [{ name: "a.frag", source: withMembers("float a; float4 b[N];") }];
  const options = { defines: { N: 1 }, targetDefines: { msl: { N: 2 } } };
  const [whole, ...parts] = await Promise.all(
    [["spirv", "msl", "dxil"], ["spirv", "msl"], ["dxil"]].map((targets) => built(targets, options, shaders)),
  );
  expect([...readPack(mergePacks(parts))]).toEqual([...readPack(whole)]);
});

test("targets with one interface and different code have one view, with the first one's statistics", async () => {
  const source = `Texture2D t : register(t0, space2); ${returning("t[uint2(0, 0)] + t[uint2(N, 0)]")}`;
  const options = { defines: { N: 0 }, targetDefines: { dxil: { N: 1 }, wgsl: { N: 2 } } };
  const [whole, ...parts] = await Promise.all(
    [["wgsl", "dxil", "msl"], ["dxil"], ["wgsl"], ["msl"]].map((targets) =>
      built(targets, options, [{ name: "a.frag", source }]),
    ),
  );
  const stored = [whole, ...parts].map((pack) => readPack(pack).get("a.frag").metadata);
  expect(stored.map(({ statistics }) => statistics.textureOperations)).toEqual([1, 2, 2, 1]);
  expect([stored[0].views, stored[0].wgsl]).toEqual([undefined, stored[2].wgsl]);
  expect(Buffer.compare(mergePacks(parts), whole)).toBe(0);
});

test("parts of different shaders are refused", async () => {
  const part = (members, targets, options) =>
    built(targets, options, [{ name: "a.frag", source: withMembers(members) }]);
  const spirv = await part("float a;", ["spirv"]);
  for (const [other, message] of [
    [await part("float added, a;", ["dxil"]), "their interfaces differ"],
    [await part("float a;", ["dxil"], { convention: "native" }), "their interfaces differ"],
    [await part("float a;", ["spirv", "msl"], { debug: true }), "give each its own name or variant"],
    [shrinkPack(await part("float a;", ["dxil"]), { strip: true }), "merge packs before they are stripped"],
  ]) {
    expect(() => mergePacks([spirv, other])).toThrow(
      expect.objectContaining({ code: "duplicate", message: expect.stringContaining(`both a.frag: ${message}`) }),
    );
  }
});

test("the command merges, strips, compresses and generates as one build does", () => {
  const outputs = (to) =>
    `--strip --compress --pack ${to}/a.pack --c-header ${to}/a.h --embed --rust ${to}/a.rs --zig ${to}/a.zig --csharp ${to}/Lit.cs`;
  const config = { shaders: ["a.frag.hlsl"], strip: true, rust: "a.rs" };
  const cwd = folderWith({ "a.frag.hlsl": withMembers("float a;"), "shadercross.config.json": JSON.stringify(config) });
  succeed(cwd, `build a.frag.hlsl --targets spirv,msl ${outputs("one")}`);
  for (const target of ["spirv", "msl"]) succeed(cwd, `build --shard 1/1 --targets ${target} --pack ${target}.pack`);
  succeed(cwd, `merge spirv.pack msl.pack ${outputs("merged")}`);
  for (const name of ["a.pack", "a.h", "a.rs", "a.zig", "Lit.cs"])
    expect(bytesAt(cwd, `merged/${name}`)).toEqual(bytesAt(cwd, `one/${name}`));

  const pack = bytesAt(cwd, "one/a.pack");
  expect([pack[8], readPack(pack).get("a.frag").metadata.resources]).toEqual([2, []]);
  expect(textAt(cwd, "one/a.h")).toContain(`bytes[${pack.length}]`);
  expect(textAt(cwd, "one/Lit.cs")).toMatch(/class Lit\n[^]*struct AFrag_C\n/);
  expect(succeed(cwd, "inspect one/a.pack").stdout).toContain("The pack is stripped");
  expect(shadercross(cwd, "merge msl.pack --strip --pack msl.pack").stderr).toContain("is a source of this merge");
  expect(shadercross(cwd, "merge msl.pack --strip").stderr).toContain("there is no output");
});
