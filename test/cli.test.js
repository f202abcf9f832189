// SDL_shadercross's command line.
import fs from "node:fs";
import { compile } from "shadercross-wasm";
import { describe, expect, test } from "vitest";
import { bytesAt, filesIn, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, fragment, returning } from "./support/shaders.mjs";

const spirvOf = async (value) => (await compile(fragment(returning(value)))).spirv.code;
const VERTEX = `
cbuffer Camera : register(b0, space1) { float4x4 view; };
struct Out { float4 position : SV_Position; nointerpolation uint2 ids : TEXCOORD0; float fog : FOG; };
Out main(float3 position : TEXCOORD0, int4 bones : TEXCOORD1, uint vertex : SV_VertexID) {
  Out result = { mul(view, float4(position, 1)), bones.xy + vertex, 1 };
  return result;
}`;
const COMPUTE = `
StructuredBuffer<uint> from : register(t0, space0);
RWStructuredBuffer<uint> to : register(u0, space1);
[numthreads(8, 4, 2)] void main(uint3 id : SV_DispatchThreadID) { to[id.x] = from[id.x]; }`;

test.for([
  ["a.SPV", "spirv"],
  ["a.dxil", "dxil"],
  ["a.Dxbc", "dxbc"],
  ["a.spv.msl", "msl"],
  ["a.hlsl.txt", "hlsl"],
])("%s is written as %s", async ([output, target]) => {
  const folder = folderWith({ "A.FRAG.HLSL": returning(1) });
  succeed(folder, `A.FRAG.HLSL -o new/${output}`);
  const { code } = (await compile(fragment(returning(1)), { targets: [target] }))[target];
  expect((typeof code === "string" ? textAt : bytesAt)(folder, `new/${output}`)).toEqual(code);
});

test.for([
  "-s HLSL -d SpirV -t Fragment -e ps -I one -I two -DA=2 -DB -DC= -o -out.msl -- -in.vert",
  "--source hlsl --dest spirv --stage fragment --entrypoint ps --include one --include two -DA=2 -DB -DC= --output -out.msl ./-in.vert",
])("takes %s", async (line) => {
  const source = '#include "a.h"\n#include <b.h>\nfloat4 ps() : SV_Target0 { return C A + B + X + Y; }';
  const folder = folderWith({
    "-in.vert": source,
    "one/a.h": "#define X 10",
    "two/a.h": "#define X 0",
    "two/b.h": "#define Y 100",
  });
  succeed(folder, line);
  const plain = await compile(fragment(returning(113).replace("main", "ps"), { entryPoint: "ps" }));
  expect(bytesAt(folder, "-out.msl")).toEqual(plain.spirv.code);
});

test("a stage is known by a longer word too, and includes are found from the working folder", async () => {
  const folder = folderWith({
    "game/a.fragment.hlsl": `#include "game/b.h"\n${returning("B")}`,
    "game/b.h": "#define B 7",
  });
  succeed(folder, "game/a.fragment.hlsl -o a.spv");
  expect(bytesAt(folder, "a.spv")).toEqual(await spirvOf(7));
});

test("--cull, --debug, --msl-version and --pssl reach the compiler", async () => {
  const source = "cbuffer Idle : register(b0, space3) { float idle; };\nfloat4 ps() : SV_Target0 { return 1; }";
  const folder = folderWith({ "a.frag": source });
  const shader = { name: "a.frag", source, entryPoint: "ps" };
  succeed(folder, "a.frag -e ps -c -g -o a.spv");
  expect(bytesAt(folder, "a.spv")).toEqual(
    (await compile(shader, { cullUnusedBindings: true, debug: true })).spirv.code,
  );
  succeed(folder, "a.frag -e ps -p -o a.hlsl");
  expect(textAt(folder, "a.hlsl")).toBe((await compile(shader, { targets: ["hlsl"], pssl: true })).hlsl.code);
  fs.writeFileSync(`${folder}/wave.frag`, returning("WaveGetLaneIndex()"));
  expect(shadercross(folder, "wave.frag --msl-version 1.2.0 -o a.msl").stderr).toMatch(/error: .*2\.\d/);
});

describe("-d JSON", () => {
  test("has SDL_shadercross's keys, types and names, from HLSL and from SPIR-V", () => {
    const folder = folderWith({ "a.vert.hlsl": VERTEX });
    for (const line of ["a.vert.hlsl -d JSON -o one", "a.vert.hlsl -o a.spv", "a.spv -o two.json"])
      succeed(folder, line);
    const expected =
      '{ "samplers": 0, "storage_textures": 0, "storage_buffers": 0, "uniform_buffers": 1, ' +
      '"inputs": [{ "name": "in.var.TEXCOORD0", "type": "float3", "location": 0 }, { "name": "in.var.TEXCOORD1", "type": "int4", "location": 1 }], ' +
      '"outputs": [{ "name": "out.var.TEXCOORD0", "type": "uint2", "location": 0 }, { "name": "out.var.FOG", "type": "float", "location": 1 }] }\n';
    expect([textAt(folder, "one"), textAt(folder, "two.json")]).toEqual([expected, expected]);
  });

  test("of a compute shader", () => {
    const folder = folderWith({ "a.hlsl": COMPUTE });
    succeed(folder, "a.hlsl -o a.json");
    expect(textAt(folder, "a.json")).toBe(
      '{ "samplers": 0, "readonly_storage_textures": 0, "readonly_storage_buffers": 1, "readwrite_storage_textures": 0, ' +
        '"readwrite_storage_buffers": 1, "uniform_buffers": 0, "threadcount_x": 8, "threadcount_y": 4, "threadcount_z": 2 }\n',
    );
  });
});

test("a failed compile shows the line, and leaves the old output and depfile", () => {
  const folder = folderWith({ "a.frag": `\n${returning("nothing")}`, "a.spv": "old", "a.d": "old" });
  const { status, stderr } = shadercross(folder, "a.frag -o a.spv --depfile a.d");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^a\.frag:2:\d+: error: .*nothing.*\nfloat4 main/)]);
  expect([filesIn(folder), textAt(folder, "a.spv"), textAt(folder, "a.d")]).toEqual([
    ["a.d", "a.frag", "a.spv"],
    "old",
    "old",
  ]);
  expect(shadercross(folder, "a.frag -o a.spv", { FORCE_COLOR: "1" }).stderr).toContain("\x1b[1;31merror:");
});

test.skipIf(process.platform === "win32")("an output that is a link stays one", async () => {
  const folder = folderWith({ "a.frag": returning(1), "real.spv": "old" });
  fs.symlinkSync("real.spv", `${folder}/link.spv`);
  succeed(folder, "a.frag -o link.spv");
  expect([fs.readlinkSync(`${folder}/link.spv`), bytesAt(folder, "real.spv")]).toEqual(["real.spv", await spirvOf(1)]);
});

test.for([
  ["a.hlsl", "give -o"],
  ["a.hlsl -o", "-o needs a value"],
  ["a.hlsl -o a.spv --fast", "there is no option --fast"],
  [
    "a.hlsl -o a.spv -t hull",
    "-t takes vertex, fragment, compute, tessellationControl, tessellationEvaluation, geometry",
  ],
  ["a.hlsl -o a.spv -D1x", "each name in -D must be a macro name"],
  ["a.hlsl -o a.msl --msl-version 9", "--msl-version must be"],
  ["a.hlsl -o a.bin", "the format of a.bin is unknown"],
  ["a.hlsl -o a.spv", "the stage of a.hlsl is unknown"],
  ["a.hlsl -o a.msl -s spirv", "a.hlsl is not SPIR-V"],
  ["a.hlsl -o a.hlsl -t fragment", "will not be overwritten"],
  ["b.hlsl -o a.spv", "cannot read b.hlsl: there is no such file"],
])("refuses %s", ([line, message]) => {
  const folder = folderWith({ "a.hlsl": returning(1) });
  expect(shadercross(folder, line)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect([filesIn(folder), textAt(folder, "a.hlsl")]).toEqual([["a.hlsl"], returning(1)]);
});
