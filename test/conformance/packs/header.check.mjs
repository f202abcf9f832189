// Generated headers in real compilers.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { compile, compileAll, variantsOf, writePack } from "shadercross-wasm";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";
import * as released from "../../fixtures/release-0.1/pack.mjs";
import { findCases, root } from "../../support/cases.mjs";
import { importTypeScript, layouts, scene, withAwkwardNames } from "../../support/generated.mjs";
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

test("a header works beside a released one, whichever comes first", () => {
  const use =
    "FillComp_Fill released; Game_LayoutsComp_Scene scene; int open(ShaderPack *pack) { return (int)Game_ShaderPack_OpenEmbedded(pack); }";
  // A switch that was complete must stay so.
  const complete = `int count(ShaderPack_Result result, ShaderPack_Stage stage) {
    switch (stage) { case SHADERPACK_VERTEX: case SHADERPACK_FRAGMENT: case SHADERPACK_COMPUTE: break; }
    switch (result) { case SHADERPACK_OK: case SHADERPACK_NOT_FOUND: case SHADERPACK_NOT_A_PACK: case SHADERPACK_TRUNCATED:
      case SHADERPACK_CORRUPT: case SHADERPACK_NEWER_VERSION: break; }
    return 0; }`;
  const folder = folderWith({
    "old.h": fs.readFileSync(join(root, "test/fixtures/release-0.1/shaders.h")),
    "new.h": generateCHeader([compiled], { prefix: "Game_", embed: true }),
    "a.c": `#include "old.h"\n#include "new.h"\n${use}\n`,
    "b.c": `#include "new.h"\n#include "old.h"\n${use}\n${complete}\n`,
  });
  run(folder, "gcc", "-std=c11", ...WARNINGS, ...SDL_HEADERS, "-fsyntax-only", "a.c", "b.c");
});

test("variants are typed, and tie a pack to the header", async () => {
  const lit = (members) =>
    compileAll(
      variantsOf({
        name: "lit.frag",
        source: `cbuffer C : register(b0, space3) { ${members} }; float4 main() : SV_Target { return a[0]; }`,
        axes: { FOG: [false, true], LIGHTS: [1, 4], MODE: [false, 0, -1, "fast"] },
        exclude: [
          { FOG: true, LIGHTS: 4 },
          { FOG: true, MODE: [0, -1, "fast"] },
          { LIGHTS: 4, MODE: [0, -1] },
        ],
      }),
      { targets: [] },
    );
  const [shaders, changed] = [await lit("float4 a[LIGHTS];"), await lit("float4 a[1];")];
  const folder = folderWith({
    "shaders.h": generateCHeader(shaders),
    "same.pack": writePack(shaders),
    "changed.pack": writePack(changed),
    "empty.pack": writePack([]),
    "released.pack": released.writePack(shaders),
    "wrong.c": '#include "shaders.h"\nLitFrag_Variant variant = {.LIGHTS = LitFrag_LIGHTS_2};\n',
    "main.c": `#include <stdio.h>
      #include "shaders.h"
      static uint8_t bytes[1 << 16];
      static ShaderPack pack;
      static char text[200];
      static void show(LitFrag_Variant variant) {
        const ShaderPack_Id *id = LitFrag_Id(variant);
        ShaderPack_Shader shader;
        puts(ShaderPack_Explain(&pack, id->name, id->variant, ShaderPack_FindId(&pack, id, &shader), text, sizeof text));
      }
      int main(int argc, char **argv) {
        ShaderPack_Open(&pack, bytes, fread(bytes, 1, sizeof bytes, fopen(argv[1], "rb")));
        if (argc == 2) return ShaderPack_Check(&pack, text, sizeof text) != SHADERPACK_OK && puts(text) < 0;
        show((LitFrag_Variant){.FOG = 1, .LIGHTS = LitFrag_LIGHTS_1, .MODE = LitFrag_MODE_off});
        show((LitFrag_Variant){.LIGHTS = 4, .MODE = LitFrag_MODE_fast});
        show((LitFrag_Variant){.LIGHTS = 1, .MODE = 0});
        show((LitFrag_Variant){.LIGHTS = 1, .MODE = LitFrag_MODE_minus_1});
        show((LitFrag_Variant){.FOG = 1, .LIGHTS = 4});
        puts(ShaderPack_Explain(&pack, "lit", NULL, SHADERPACK_NOT_FOUND, text, sizeof text));
        puts(ShaderPack_Explain(&pack, "lit", NULL, SHADERPACK_NOT_FOUND, text, 12));
      }`,
  });
  const gcc = ["gcc", "-std=c99", ...WARNINGS, "-DSHADERPACK_NO_SDL"];
  run(folder, ...gcc, "-fsanitize=address,undefined", "-fno-sanitize-recover", "main.c");
  assert.throws(() => run(folder, ...gcc, "-fsyntax-only", "wrong.c"), /LitFrag_LIGHTS_2.* undeclared/);
  assert.deepEqual(run(folder, "./a.out", "same.pack", "show").trim().split("\n"), [
    "lit.frag [FOG=1,LIGHTS=1]: no error",
    "lit.frag [LIGHTS=4,MODE=fast]: no error",
    "lit.frag [LIGHTS=1,MODE=0]: no error",
    "lit.frag [LIGHTS=1,MODE=-1]: no error",
    "lit.frag [values that were not built]: it is not in the shader pack, which has [FOG=1,LIGHTS=1], [LIGHTS=1], [LIGHTS=1,MODE=-1], [LIGHTS=1,MODE=0], [LIGHTS=1,MODE=fast], [LIGHTS=4], [LIGHTS=4,MODE...",
    "lit []: it is not in the shader pack, which has lit.frag",
    "lit []: ...",
  ]);
  assert.deepEqual(
    ["same", "changed", "empty", "released"].map((name) => run(folder, "./a.out", `${name}.pack`).trim()),
    [
      "",
      "lit.frag [LIGHTS=4]: its interface is not the one that this program was built with: build the program again",
      "lit.frag [FOG=1,LIGHTS=1]: it is not in the shader pack",
      "lit.frag [FOG=1,LIGHTS=1]: the shader pack has no hash of its interface: build the pack again",
    ],
  );
});
