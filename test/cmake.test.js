// The CMake package and the depfile of a build, in the tools that are installed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { packAt, put, shadercross, succeed, textAt } from "./support/command.mjs";
import { folderWith, returning } from "./support/shaders.mjs";

const has = (...tools) => process.platform !== "win32" && tools.every((tool) => !spawnSync(tool, ["--version"]).error);

const FILES = {
  "my shaders/a.frag.hlsl": `#include "v.h"\n${returning("V + EXTRA")}`,
  "lib/v.h": "#define V 1",
  "CMakeLists.txt": `cmake_minimum_required(VERSION 3.21)
project(game NONE)
find_package(Shadercross REQUIRED PATHS "${root}/cmake")
shadercross_add_shaders(shaders SHADERS "my shaders" PACK out.pack C_HEADER generated/shaders.h
  TARGETS spirv msl INCLUDE_DIRS lib DEFINES EXTRA=10)
add_custom_command(OUTPUT copy.h COMMAND \${CMAKE_COMMAND} -E copy generated/shaders.h copy.h
  DEPENDS shaders_build \${CMAKE_BINARY_DIR}/generated/shaders.h COMMENT "Using the header")
add_custom_target(game ALL DEPENDS copy.h)`,
};

describe.for([
  ["Ninja", "ninja"],
  ["Unix Makefiles", "make"],
])("CMake with %s", ([generator, tool]) => {
  test.skipIf(!has("cmake", tool))("builds again when it has to, and only then", () => {
    const cwd = folderWith(FILES);
    const cmake = (...args) => {
      const { stdout, stderr, status } = spawnSync("cmake", args, { cwd, encoding: "utf8" });
      return `${stdout}${stderr}status ${status}`;
    };
    const build = () => cmake("--build", "build");
    const expectBuilds = (summary) => {
      const output = build();
      expect(output).toContain(summary);
      expect(build()).not.toContain("Building shaders");
      return output;
    };
    expect(cmake("-G", generator, "-B", "build", `-DSHADERCROSS_NODE=${process.execPath}`)).toMatch(/status 0$/);
    expect(expectBuilds("1 compiled")).toContain("Using the header");
    expect(textAt(cwd, "build/copy.h")).toContain("ShaderPack");
    expect(packAt(cwd, "build/out.pack").get("a.frag").msl.code).toContain("11.0");

    put(cwd, "lib/v.h", "#define V 2");
    expect(expectBuilds("1 compiled")).not.toContain("Using the header");
    put(cwd, "lib/v.h", "#define V 2");
    expectBuilds("no output changed");
    put(cwd, "my shaders/v.h", "#define V 3");
    expectBuilds("1 compiled");
    expect(packAt(cwd, "build/out.pack").get("a.frag").msl.code).toContain("13.0");

    put(cwd, "my shaders/new/b.frag.hlsl", "broken");
    for (const output of [build(), build()]) expect(output).toMatch(/b\.frag\.hlsl:1:\d+: error[^]*status [^0]/);
    put(
      cwd,
      "my shaders/new/b.frag.hlsl",
      `cbuffer Tint : register(b0, space3) { float tint; };\n${returning("tint")}`,
    );
    expect(build()).toContain("Using the header");
    fs.rmSync(`${cwd}/my shaders/new`, { recursive: true });
    expectBuilds("1 shader (0 compiled");
  });
});

test.skipIf(process.platform === "win32")("a build's depfile has the pack for its target, and lists the config", () => {
  const config = { shaders: ["my shaders"], includeDirs: ["lib"], defines: { EXTRA: 1 }, pack: "out/a.pack" };
  const cwd = folderWith({ ...FILES, "shadercross.config.json": JSON.stringify(config) });
  succeed(cwd, "build --depfile out/a.d --depfile-style ninja");
  const [first, ...others] = textAt(cwd, "out/a.d").trim().split(" \\\n  ");
  expect(first).toMatch(/^out\/a\.pack: .*compiler\.wasm$/);
  expect(others).toEqual(
    ["lib/v.h", "my\\ shaders", "my\\ shaders/a.frag.hlsl", "shadercross.config.json"].map((name) => `${cwd}/${name}`),
  );
});

test.for([
  ["--depfile a.d --out-dir out", "--depfile needs a target"],
  ["--depfile a.pack --pack a.pack", "two outputs are both"],
  ["--depfile a.frag.hlsl --pack a.pack", "is a source of this build"],
  ["--stamp a.stamp --watch", "cannot go with --watch"],
])("build %s is refused", ([flags, message]) => {
  const cwd = folderWith({ "a.frag.hlsl": returning(1) });
  expect(shadercross(cwd, `build a.frag.hlsl ${flags}`).stderr).toContain(message);
  expect(textAt(cwd, "a.frag.hlsl")).toBe(returning(1));
});
