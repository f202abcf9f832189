// Generated headers in real compilers, and the C reader beside the TypeScript one.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { compile, compileAll, readPack, writePack } from "shadercross-wasm";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";
import { pairsOf, shaderSets } from "../../support/arbitrary-packs.mjs";
import { findCases, root } from "../../support/cases.mjs";
import { importTypeScript, layouts, scene, withAwkwardNames } from "../../support/generated.mjs";
import { madeUp } from "../../support/packs.mjs";
import { folderWith, run, SDL_HEADERS, WARNINGS } from "./tools.mjs";

const compiled = await compile(layouts);
const hex = (contents) => Buffer.from(contents).toString("hex");

test("headers compile without warnings as C and C++, alone and together", async () => {
  const game = await compileAll(
    findCases(join(root, "shaders")).cases.map(({ file }) => ({ path: file })),
    { targets: [] },
  );
  const source =
    "struct Empty {}; struct Tight { float list[2]; float tail; Empty none; }; ConstantBuffer<Tight> block; float4 main() : SV_Target { return block.tail; }";
  const tight = await compile({ name: "tight.frag", source }, { targets: [] });
  // As Direct3D would pack it: within the array's last stride.
  tight.metadata.resources[0].members[1].offset = 20;
  const folder = folderWith({
    "game.h": generateCHeader([...game, compiled, tight], { embed: true }),
    "other.h": generateCHeader([compiled], { prefix: "Other_", embed: true }),
    "awkward.h": generateCHeader(withAwkwardNames(compiled)),
    "empty.h": generateCHeader([]),
    "main.c": ["<errno.h>", "<math.h>", "<SDL3/SDL.h>", '"game.h"', '"game.h"', '"other.h"', '"awkward.h"', '"empty.h"']
      .map((name) => `#include ${name}\n`)
      .join(""),
    "alone.c": '#include "game.h"\n',
  });
  const cpp = ["-xc++", "-Wold-style-cast", "-Wzero-as-null-pointer-constant"];
  const compilers = [
    ["gcc", "-std=c11"],
    ["clang-19", "-std=gnu2x"],
    ["g++", "-std=c++11", ...cpp],
    ["clang-19", "-std=gnu++20", ...cpp],
  ];
  for (const compiler of compilers) run(folder, ...compiler, ...WARNINGS, ...SDL_HEADERS, "-c", "main.c", "alone.c");
});

test("headers compile without C11, as in MSVC's default mode, and still check their layouts", () => {
  const folder = folderWith({
    "game.h": generateCHeader([compiled], { embed: true }),
    "main.c": '#include "game.h"\n',
    "wrong.c": '#include "game.h"\nSHADERPACK_ASSERT(sizeof(char) == 2);\n',
  });
  const without = ["-D_Static_assert=@", "-D_Alignas=@", "-Dinline=@", "-DSHADERPACK_NO_SDL", "-fsyntax-only"];
  const msvc = ["clang-19", "-std=c89", "-fms-extensions", "-D_MSC_VER=1930", ...without];
  run(folder, ...msvc, "main.c");
  run(folder, "gcc", "-std=c99", ...WARNINGS, ...SDL_HEADERS, "-fsyntax-only", "main.c");
  assert.throws(() => run(folder, ...msvc, "wrong.c"), /negative size/);
});

test("a member may have the name of any macro of the C library or SDL", () => {
  const headers = `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
    stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype SDL3/SDL`;
  const includes = headers.replace(/\s*(\S+)/g, "#include <$1.h>\n");
  const gcc = ["gcc", "-std=gnu2x", "-D_GNU_SOURCE", ...SDL_HEADERS];
  const macros = run(folderWith({ "all.c": includes }), ...gcc, "-dM", "-E", "all.c").match(/(?<=^#define )\w+/gm);
  const type = { kind: "scalar", scalar: "float32" };
  const members = macros.map((name, at) => ({ name, offset: 4 * at, size: 4, type }));
  const metadata = { ...compiled.metadata, resources: [{ name: "All", kind: "uniformBuffer", members }] };
  const folder = folderWith({
    "all.h": generateCHeader([{ ...compiled, metadata }]),
    "main.c": `${includes}#include "all.h"\ndouble use(LayoutsComp_All *all) { return all->HUGE_VAL_ + HUGE_VAL + ENOENT; }\n`,
  });
  run(folder, ...gcc, "-fsyntax-only", "main.c");
});

test("a C struct has the bytes that the TypeScript writer gives", async () => {
  const folder = folderWith({
    "shaders.h": generateCHeader([compiled]),
    "main.c": `#include <stdio.h>
      #include "shaders.h"
      static const LayoutsComp_Scene scene = {
        .k = {{.value = 1}, {.value = 2}}, .after = 3, .eye = {4, 5, 6}, .isLit = 1, .sun = {.color = {7, 8, 9}},
        .lights = {{.color = {10, 11, 12}}, {.color = {13, 14, 15}}}, .columns = {{1, 2, 3}, {4, 5, 6}}, .rows = {{1, 2}, {3, 4}, {5, 6}},
        .grid = {{{.value = {-1, 2}}, {.value = {3, 4}}}, {{.value = {5, 6}}, {.value = {7, 8}}}}, .pairs = {{.a = 1, .b = 2}, {.a = 3, .b = -4}},
        .tiny = {0x3c00, 0xc000}, .wide = 0.1, .id = 0x8000000000000001,
      };
      int main(void) { for (size_t at = 0; at < sizeof scene; at++) printf("%02x", ((const uint8_t *)&scene)[at]); }`,
  });
  run(folder, "gcc", "-std=c11", ...WARNINGS, "-DSHADERPACK_NO_SDL", "main.c", "-o", "program");
  const { LayoutsComp_Scene } = await importTypeScript(generateTypeScript([compiled]));
  assert.equal(run(folder, "./program"), hex(LayoutsComp_Scene.encode(scene)));
});

const reader = folderWith({ "shaders.h": generateCHeader([]) });
run(
  reader,
  "gcc",
  "-std=c11",
  "-fsanitize=address,undefined",
  "-fno-sanitize-recover",
  "-DSHADERPACK_NO_SDL",
  "-I.",
  join(root, "test/conformance/packs/look-up.c"),
  "-o",
  "look-up",
);

/** What the C reader prints for each [pack, name, variant, target]. */
function lookUp(queries) {
  const field = (contents) => [Buffer.from(`${Buffer.byteLength(contents)} `), Buffer.from(contents)];
  fs.writeFileSync(join(reader, "queries"), Buffer.concat(queries.flat().flatMap(field)));
  return run(reader, "./look-up", "queries").trimEnd().split("\n");
}

function expected(shader, target) {
  if (!shader?.[target]) return "it is not in the shader pack";
  const { stage, counts, threadCount = [0, 0, 0] } = shader.metadata;
  const numbers = [
    ["vertex", "fragment", "compute"].indexOf(stage),
    ...[
      counts.samplers,
      counts.storageTextures ?? counts.readonlyStorageTextures,
      counts.storageBuffers ?? counts.readonlyStorageBuffers,
    ],
    ...[
      counts.uniformBuffers,
      counts.readwriteStorageTextures ?? 0,
      counts.readwriteStorageBuffers ?? 0,
      ...threadCount,
    ],
  ];
  return (
    [...numbers, shader[target].entryPoint, JSON.stringify(shader.metadata), hex(shader[target].code)].join(" ") + "."
  );
}

test("the C reader finds what the TypeScript one finds, whatever the order of a variant's values", () => {
  const sets = fc.sample(shaderSets, { seed: 1, numRuns: 150 });
  const packs = [fs.readFileSync(join(root, "test/fixtures/version-1.pack")), ...sets.map(writePack)];
  const cases = packs.flatMap((bytes, at) => {
    const pack = readPack(bytes);
    return [...pack, ...(sets[at] ?? [])].flatMap(({ name, variant }) =>
      ["spirv", "msl", "later2"].map((target) => [
        [bytes, name, pairsOf(variant).reverse().join(), target],
        expected(pack.get(name, variant), target),
      ]),
    );
  });
  assert.deepEqual(
    lookUp(cases.map(([query]) => query)),
    cases.map(([, answer]) => answer),
  );
});

test("the C reader notices every cut, and no changed byte changes an answer", () => {
  const shader = madeUp("a", { variant: { N: 1 } });
  const bytes = writePack([shader]);
  const answers = (packs) => new Set(lookUp(packs.map((pack) => [pack, "a", "N=1", "spirv"])));
  assert.deepEqual(
    answers([...bytes.keys()].map((at) => bytes.subarray(0, at))),
    new Set(["the shader pack is truncated"]),
  );
  const refusals = [
    "this is not a shader pack",
    "the shader pack is newer than this reader: generate the header again",
    "the shader pack is corrupt",
  ];
  assert.deepEqual(
    answers([...bytes.keys()].map((at) => bytes.with(at, bytes[at] ^ 4))),
    new Set([...refusals, expected(shader, "spirv")]),
  );
});
