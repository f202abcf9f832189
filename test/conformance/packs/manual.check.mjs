// The manual's examples in C, CMake and Ninja, and those that call SDL from Node.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../support/cases.mjs";
import { asCProgram, examplesOf, makeProject, pages, runPage } from "../../support/manual.mjs";
import { folderWith, installLanguages, run, runWithSdl, SDL_HEADERS, SDL_LIBRARY } from "./tools.mjs";

installLanguages();

const GAME = `#include "shaders.h"\nint main(void) { return sizeof(SpriteVert_Camera) != 64; }`;

const RUNNERS = {
  c(code, folder, put) {
    // An example that opens no pack is a fragment, and is only compiled.
    const isWhole = code.includes("ShaderPack_Open");
    const [before, after] = isWhole
      ? ["SDL_Init(SDL_INIT_VIDEO);", "return !(vertex && fill && by_name);"]
      : ["SDL_GPUDevice *device = NULL; ShaderPack pack;", ""];
    put("main.c", `#include <SDL3/SDL.h>\n#include "shaders.h"\n${asCProgram(`${before}\n${code}${after}`)}`);
    run(folder, "gcc", "-Werror", ...SDL_HEADERS, "main.c", ...SDL_LIBRARY, "-o", "program");
    if (isWhole) runWithSdl(folder, "./program");
  },
  cmake(code, folder, put) {
    put("main.c", `#define SHADERPACK_NO_SDL\n${GAME}`);
    put(
      "CMakeLists.txt",
      `cmake_minimum_required(VERSION 3.21)\nproject(game C)\nadd_executable(game main.c)\n${code}`,
    );
    run(folder, "cmake", "-GNinja", "-Bbuild");
    run(folder, "cmake", "--build", "build");
    run(folder, "build/game");
  },
  ninja(code, folder, put) {
    put("build.ninja", code.replace("npx shadercross", `node ${root}/dist/cli.cjs`));
    assert.match(run(folder, "ninja"), /wrote out\/shaders\.pack/);
    assert.match(run(folder, "ninja"), /no work to do/);
  },
  js(code, folder, put) {
    put(
      "main.js",
      `import { device } from "${root}/test/conformance/packs/gpu.mjs";\n${code}console.log(!!(vertex && fill));`,
    );
    assert.equal(runWithSdl(folder, fs.realpathSync(process.execPath), "main.js"), "true\n");
  },
};

for (const page of pages) {
  const examples = examplesOf(page).filter(({ need }) => need === "native-tools");
  if (examples.length === 0) continue;
  test(`the examples of ${page} run`, async () => {
    const folder = makeProject(folderWith());
    await runPage(page, folder);
    const put = (name, text) => fs.writeFileSync(join(folder, name), text);
    for (const { language, code } of examples) RUNNERS[language](code, folder, put);
  });
}
