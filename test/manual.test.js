// The manual's examples run, and what it names exists.
import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "./support/cases.mjs";
import { succeed } from "./support/command.mjs";
import { examplesOf, makeProject, pages, runPage, textOf } from "./support/manual.mjs";
import { folderWith } from "./support/shaders.mjs";

const manual = pages.map(textOf).join("\n");

test.for(pages.filter((page) => examplesOf(page).length > 0))("the examples of %s run", (page) =>
  runPage(page, makeProject(folderWith({}))),
);

test("the README leads to every page", () => {
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page}`))).toEqual([]);
});

test("every option of a compile is in the manual", () => {
  const types = fs.readFileSync(join(root, "src/types.ts"), "utf8");
  const options = types.slice(types.indexOf("interface InterfaceOptions"), types.indexOf("export type Shader<"));
  const names = options.match(/(?<=^ {2})\w+(?=\?:)/gm);
  expect(names).toContain("targets");
  expect(names.filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});

test("every flag in the pages on the command is one that it has", () => {
  const help = ["--help", "build --help", "inspect --help", "dxc --help"].map((line) => succeed(root, line).stdout);
  const known = new Set([...help.join().match(/--[a-z][\w-]*/g), "--global", "--wasm-tiering-budget"]);
  const text = ["api", "build", "cli", "cmake", "diagnostics", "dxc", "packs"].map((name) => textOf(`docs/${name}.md`));
  expect(
    text
      .join()
      .match(/--[a-z][\w-]*/g)
      .filter((flag) => !known.has(flag)),
  ).toEqual([]);
});
