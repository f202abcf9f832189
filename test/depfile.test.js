// Depfiles, read by Make and Ninja where they are installed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { command, put, succeed, textAt } from "./support/command.mjs";
import { folderWith, returning } from "./support/shaders.mjs";

const lacks = (tool, pattern) => !pattern.test(spawnSync(tool, ["--version"], { encoding: "utf8" }).stdout ?? "");

/** Compiles a shader in `folder` with these includes, and gives all files an old time. */
function compiled(folder, names, output, flags) {
  const source = names.map((name) => `#include "${name}"\n`).join("") + returning(1);
  const files = [`${folder}/a.frag`, ...names.map((name) => `${folder}/${name}`)];
  const cwd = folderWith(Object.fromEntries(files.map((file, at) => [file, at === 0 ? source : ""])));
  succeed(cwd, [files[0], "-d", "spirv", "-o", output, "--depfile", "a.d", ...flags]);
  for (const file of files) fs.utimesSync(`${cwd}/${file}`, 1000, 1000);
  return { cwd, files: files.map((file) => `${cwd}/${file}`) };
}

function expectFollows(files, isStale) {
  expect(isStale()).toBe(false);
  for (const file of files) {
    fs.utimesSync(file, 4e9, 4e9);
    expect([file, isStale()]).toEqual([file, true]);
    fs.utimesSync(file, 1000, 1000);
  }
}

describe.skipIf(process.platform === "win32")("a depfile", () => {
  test("escapes names as Make does", () => {
    const { cwd } = compiled("s", ["my $#:.h"], "a b.spv", []);
    const header = `${cwd}/s/my\\ $$\\#\\:.h`;
    expect(textAt(cwd, "a.d")).toBe(`a\\ b.spv: ${cwd}/s/a.frag \\\n  ${header}\n\n${header}:\n`);
  });

  test.skipIf(lacks("make", /GNU Make 4/)).for([[], ["--depfile-style", "make"]])("serves Make: %j", (flags) => {
    const names = [..." #$:;|=%"].map((mark) => `a${mark}b.h`).concat(flags.length > 0 ? "a[1].h" : []);
    const { cwd, files } = compiled("os=linux", names, "out=%:;.spv", flags);
    put(cwd, "os=linux/a1.h", "");
    put(cwd, "Makefile", "all: out$(strip =)%\\:$(strip \\;).spv\ninclude a.d\n%.spv:\n\ttrue\n");
    const isStale = () => {
      const { status, stderr } = spawnSync("make", ["-rq"], { cwd, encoding: "utf8", env: { PATH: process.env.PATH } });
      return status === 2 ? stderr : status === 1;
    };
    expectFollows(files, isStale);
    if (flags.length === 0) return;
    for (const file of files.slice(1, -1)) fs.rmSync(file);
    expect(isStale()).toBe(true);
  });

  test.skipIf(lacks("ninja", /^1\.1\d/)).for([
    ["out.spv", []],
    ["out=%.spv", ["--depfile-style", "ninja"]],
  ])("serves Ninja: %s", ([output, flags]) => {
    const { cwd, files } = compiled(
      "os=linux",
      [..." #$:=%"].map((mark) => `a${mark}b.h`),
      output,
      flags,
    );
    const line = `"${process.execPath}" "${command}" $in -o $out --depfile a.d ${flags.join(" ")}`;
    put(
      cwd,
      "build.ninja",
      `rule shader\n  command = ${line}\n  depfile = a.d\nbuild ${output}: shader os=linux/a.frag\n`,
    );
    expect(spawnSync("ninja", { cwd }).status).toBe(0);
    expectFollows(files, () => {
      const { stdout, stderr } = spawnSync("ninja", ["-n"], { cwd, encoding: "utf8" });
      return stderr || !stdout.includes("no work to do");
    });
  });
});
