// The C library's second header, with no SDL, held against the wasm build.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compile } from "shadercross-wasm";
import { findCases, root } from "../../support/cases.mjs";
import { hlsl, spirv } from "../../support/extremes.mjs";
import { folderWith } from "../packs/tools.mjs";
import { compileInC, compileInWasm, TARGETS } from "./batch.mjs";
import { buildC, here, SANITIZERS, SHARED, STATIC } from "./library.mjs";

const program = [buildC(here("batch.c"), ...SHARED, ...SANITIZERS)];
const pathsIn = (folder) => findCases(join(root, folder)).cases.map(({ file }) => ({ path: file }));
const game = pathsIn("shaders");
const fragment = (value, head = "") => `${head}\nfloat4 main() : SV_Target { return ${value}; }`;

/** Gives the results. */
async function same(shaders, options, command = program) {
  const [results, expected] = [compileInC(command, shaders, options), await compileInWasm(shaders, options)];
  results.forEach((result, index) => assert.deepEqual(result, expected[index]));
  return results;
}

const compiled = (results) => results.filter((result) => result.outputs).length;

test("every target of shaders/ is the wasm build's, from HLSL and from SPIR-V, on many threads", async () => {
  assert.equal(compiled(await same(game, { targets: TARGETS, concurrency: 8 })), game.length);
  const binaries = await Promise.all(game.map(async (shader) => ({ source: (await compile(shader)).spirv.code })));
  assert.equal(compiled(await same(binaries, { targets: TARGETS })), game.length);
});

test("the static library links without SDL, and takes any option", async () => {
  const options = { targets: ["dxil", "spirv"], convention: "native", shaderModel: "6.6", debug: true };
  assert.equal(compiled(await same(game, options, [buildC(here("batch.c"), ...STATIC)])), game.length);
});

test("errors and warnings are the same", async () => {
  const shaders = [...pathsIn("test/diagnostics"), { path: "missing.frag.hlsl" }];
  assert.ok(compiled(await same(shaders, { targets: TARGETS })) < shaders.length / 2);
});

test("a shader's options are laid over the batch's", async () => {
  const source = fragment("A + B + C + D");
  const options = { targets: ["msl"], defines: { A: 1, B: 2 }, targetDefines: { msl: { C: 3, D: 4 } } };
  const own = [{}, { defines: { B: 5 } }, { targetDefines: { msl: { D: 6 } }, mslVersion: "2.1.0" }];
  const shaders = [...own, { defines: { A: false } }, { targets: ["spirv"] }];
  const results = await same(
    shaders.map((it) => ({ source, stage: "fragment", ...it })),
    options,
  );
  assert.equal(new Set(results.slice(0, 3).map(({ outputs }) => outputs.msl.code)).size, 3);
  assert.equal(compiled(results), 3);
});

test("each target has its own counts", async () => {
  const source = fragment("tint", "cbuffer Tint : register(SLOT, space3) { float4 tint; };");
  const targetDefines = { spirv: { SLOT: "b0" }, msl: { SLOT: "b2" } };
  const [{ outputs }] = await same([{ name: "a.frag", source }], { targets: ["spirv", "msl"], targetDefines });
  assert.deepEqual([outputs.spirv.counts[5], outputs.msl.counts[5]], [1, 3]);
});

test("includes come from memory, then from includeDirs, and from nowhere else", async () => {
  const folder = folderWith({ "secret.h": "#define V 0" });
  fs.mkdirSync(join(folder, "open/inner"), { recursive: true });
  for (const name of ["a.h", "b.h"]) fs.writeFileSync(join(folder, "open", name), "#define V 1");
  const shaders = ["a.h", "B.h", "near.h", "../secret.h"].map((name) => ({
    name: "fx/a.frag",
    source: fragment("V", `#include "${name}"`),
  }));
  const includes = { "a.h": "#define V 2", "fx/near.h": '#include "a.h"' };
  const results = await same(shaders, { targets: ["hlsl"], includes, includeDirs: [`${folder}/open/inner/..`] });
  assert.deepEqual(
    results.map(({ dependencies }) => dependencies),
    [["a.h"], [join(folder, "open/b.h")], ["fx/near.h", "a.h"], undefined],
  );
});

test("a name gives the same stage", async () => {
  const suffixes = Object.values(JSON.parse(fs.readFileSync(join(root, "src/stage-suffixes.json")))).flatMap((group) =>
    Object.values(group).flat(),
  );
  const odd = ["A.FRAG", "a.vert.frag.hlsl", "a.vert.mesh.hlsl", "a.frag/b", "a.frag\\b", "frag", ".ps", "a.fragment"];
  const source = "float4 main() : SV_Position { return 0; }";
  const shaders = [...suffixes.map((suffix) => `a.${suffix}.hlsl`), ...odd].map((name) => ({ name, source }));
  const path = join(folderWith({ "a.vert": source }), "a.vert");
  shaders.push({ name: "b.mesh", path }, { name: "b.frag", path }, { name: "a.lib", source, entryPoint: "main" });
  const marked = { stage: "library", source: '[shader("raygeneration")] void cast() {}' };
  for (const convention of ["sdl", "native"]) await same([...shaders, marked], { targets: [], convention });
});

test("a wrong option costs its shader alone, as it does in JavaScript", async () => {
  const shader = { name: "a.frag", source: fragment("0") };
  const wrong = [
    ...[{ fast: true }, { targets: ["glsl"] }, { stage: "pixel" }, { debug: 1 }, { includeDirs: "a" }],
    ...["2.5", "2", "1.2.1", "10.0"].map((mslVersion) => ({ mslVersion })),
    ...[{ "A B": 1 }, { "": 1 }, { A: null }, { A: [] }].map((defines) => ({ defines })),
    ...[
      { tables: [3] },
      { searchDirs: [] },
      { preprocessOnly: true },
      { library: true },
      { path: "a.frag" },
      { source: undefined },
    ],
  ].map((it) => ({ ...shader, ...it }));
  for (const it of wrong) await assert.rejects(compile(it), TypeError);
  const texts = ["", "{", "[]", '{"path": "a"}', Buffer.of(0xff)].map((options) => ({ ...shader, options }));
  const [good, ...results] = compileInC(program, [shader, ...wrong, ...texts], { targets: ["msl"] });
  assert.ok(good.outputs.msl);
  for (const { diagnostics } of results) assert.equal(diagnostics[0].code, "invalid-option");
  assert.match(compileInC(program, [shader], {})[0].messages, /^a\.frag: error: options must name the targets/);
});

test("what is nested to the limits compiles from a thread with a 512 kB stack", async () => {
  const sizes = {
    ...{ "macros in arguments": 257, "parentheses in #if": 255, parentheses: 258, "calls in arguments": 258 },
    ...{ casts: 323, blocks: 323, ifs: 322, loops: 322, switches: 322, structs: 63, "template instantiations": 128 },
    ...{ "a chain of operators": 1285, "a chain of ?:": 1285, "a chain of &&": 1285, "a chain of else if": 1285 },
    ...{ "a chain of methods": 640, "long bodies of callees": 1285, "long initialisers of statics": 1285 },
    ...{ "a chain of default arguments": 340, "a chain of calls": 1277, "calls in branches": 512 },
  };
  const shaders = [
    ...Object.entries(sizes).map(([shape, size]) => hlsl[shape](size)),
    ...[spirv.types(255), spirv.branches(254), spirv["a chain of calls"](254)],
  ];
  assert.equal(compiled(await same(shaders, { targets: ["spirv", "dxil", "msl", "hlsl"] })), shaders.length);
});
