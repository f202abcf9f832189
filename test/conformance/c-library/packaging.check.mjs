// The C library by way of CMake and pkg-config.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../support/cases.mjs";
import { asCProgram, examplesOf } from "../../support/manual.mjs";
import { folderWith, run } from "../packs/tools.mjs";
import { library } from "./library.mjs";

execSync(`command -v cmake && command -v ninja && command -v pkg-config ||
  { apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends cmake ninja-build pkgconf; }`);

const EXAMPLES = examplesOf("docs/c-library.md");
const exampleIn = (wanted) => EXAMPLES.find(({ language }) => language === wanted).code;
const MAIN = asCProgram(exampleIn("c"));
const PRINTED = /^main: \d+ bytes\n\{.*"stage":"fragment".*\}\n$/;

/** Builds and runs a program with each of these targets, and gives the build's folder. */
function buildWith(line, kinds, ...flags) {
  const folder = folderWith({
    "main.c": MAIN,
    "CMakeLists.txt": `cmake_minimum_required(VERSION 3.22)
      project(game C)
      ${line}
      foreach(name ${kinds.map((kind) => `SDL3_shadercross${kind}`).join(" ")})
        add_executable(with-\${name} main.c)
        target_link_libraries(with-\${name} PRIVATE SDL3_shadercross::\${name})
      endforeach()`,
  });
  run(folder, "cmake", "-GNinja", "-Bbuild", ...flags);
  run(folder, "cmake", "--build", "build");
  for (const kind of kinds) assert.match(run(folder, `build/with-SDL3_shadercross${kind}`), PRINTED);
  return join(folder, "build");
}

function buildWithPkgConfig(packages) {
  const folder = folderWith({ "main.c": MAIN, "sdl3.pc": "Name: sdl3\nDescription: A stand-in\nVersion: 3.2.0\n" });
  const ask = (flags) => `$(PKG_CONFIG_PATH=${packages}:. pkg-config ${flags} sdl3-shadercross)`;
  const script = `gcc main.c ${ask("--cflags --libs")} && LD_LIBRARY_PATH=${ask("--variable=libdir")} ./a.out`;
  assert.match(run(folder, "sh", "-c", script), PRINTED);
}

const FIND = "find_package(SDL3_shadercross 3.0 REQUIRED CONFIG)";

test("the folder that build:native leaves is a package", () => {
  buildWith(FIND, [""], `-DCMAKE_PREFIX_PATH=${library}`);
  buildWithPkgConfig(library);
});

test("add_subdirectory builds it, and what that installs can be moved", () => {
  const build = buildWith(
    `add_executable(game main.c)
    add_library(SDL3::SDL3 INTERFACE IMPORTED)
    ${exampleIn("cmake").replace("shadercross-wasm/native", `"${root}/native" shadercross`)}`,
    ["", "-static"],
    ...["RUST_DEV=ON", "INSTALL=ON", `CARGO_TARGET_DIR=${root}/wasm/target`].map((it) => `-DSDLSHADERCROSS_${it}`),
  );
  assert.doesNotMatch(run(build, "cmake", "--build", "."), /Linking/);
  run(build, "cmake", "--install", ".", "--prefix", "first");
  const prefix = join(folderWith(), "moved");
  fs.renameSync(join(build, "first"), prefix);
  fs.rmSync(build, { recursive: true });
  buildWith(FIND, ["-shared", "-static"], `-DCMAKE_PREFIX_PATH=${prefix}`);
  buildWithPkgConfig(join(prefix, "lib/pkgconfig"));
});
