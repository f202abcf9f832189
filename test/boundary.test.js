// The Rust that writes the metadata, held against the TypeScript types that describe it.
import fs from "node:fs";
import { join } from "node:path";
import { compileAllSettled, reflect } from "shadercross-wasm";
import ts from "typescript";
import { expect, test } from "vitest";
import { findCases, root } from "./support/cases.mjs";
import { folderWith } from "./support/shaders.mjs";

const types = fs.readFileSync(join(root, "src/metadata.ts"), "utf8");

test("the types have each key that the Rust can write, and no other", () => {
  const declared = new Set();
  const visit = (node) => {
    if (ts.isPropertySignature(node)) declared.add(node.name.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("metadata.ts", types, ts.ScriptTarget.Latest));
  const back = join(root, "wasm/crates/back");
  const writers = fs.readdirSync(join(back, "metadata/src")).filter((name) => name !== "json.rs");
  const rust = [...writers.map((name) => `metadata/src/${name}`), "wgsl/src/bindings.rs"]
    .map((file) => fs.readFileSync(join(back, file), "utf8"))
    .join("");
  const written = rust.match(/(?<=(\.key\(|\(json, )")\w+(?=")/g);
  expect(written.filter((key) => !declared.has(key))).toEqual([]);
  const ofPacks = ["stripped", "interfaceHash"];
  expect([...declared].filter((key) => !rust.includes(`"${key}"`) && !ofPacks.includes(key))).toEqual([]);
});

test("the metadata of the example shaders and the cases has its declared type", async () => {
  const shaders = ["shaders", "test/conformance/cases"]
    .flatMap((folder) => findCases(join(root, folder)).cases)
    .filter(({ file }) => file.endsWith(".hlsl"))
    .map(({ file, stage, options: { hlslVersion, enable16BitTypes } }) => ({
      path: file,
      stage,
      hlslVersion,
      enable16BitTypes,
    }));
  const compiled = async (list, targets) =>
    (await compileAllSettled(list, { targets })).flatMap(({ value }) => value ?? []);
  const spirv = await compiled(shaders, ["spirv"]);
  const wgsl = await compiled(shaders.slice(0, 30), ["wgsl"]);
  const reflected = await Promise.all(spirv.map((shader) => reflect(shader.spirv.code)));
  const all = new Set(
    [...[...spirv, ...wgsl].map(({ metadata }) => metadata), ...reflected].map((it) => JSON.stringify(it)),
  );
  expect([all.size > 100, wgsl.length > 10]).toEqual([true, true]);

  const uses = [...all].map((json, at) => `const m${at}: Metadata = ${json};\n`);
  const heading = `import type { Metadata } from ${JSON.stringify(join(root, "src/metadata.js"))};\n`;
  const folder = folderWith({ "check.ts": heading + uses.join("") });
  const program = ts.createProgram([`${folder}/check.ts`], {
    strict: true,
    lib: ["lib.es5.d.ts"],
    types: [],
    skipLibCheck: true,
  });
  const faults = ts
    .getPreEmitDiagnostics(program, program.getSourceFile(`${folder}/check.ts`))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
  expect([...new Set(faults)]).toEqual([]);
});
