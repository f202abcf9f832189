// The C reader beside the TypeScript one, and beside that of version 0.1.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { compileAll } from "shadercross-wasm";
import { generateCHeader } from "shadercross-wasm/codegen";
import { PackError, readPack, shrinkPack, writePack } from "shadercross-wasm/pack";
import { pairsOf, shaderSets, streams } from "../../support/arbitrary-packs.mjs";
import { findCases, root } from "../../support/cases.mjs";
import { madeUp, madeUpNative, packOfStream, STAGES } from "../../support/packs.mjs";
import { folderWith, run } from "./tools.mjs";

const fixture = (name) => fs.readFileSync(join(root, "test/fixtures", name));
const hex = (contents) => Buffer.from(contents).toString("hex");
const TOO_NEW = "the shader pack is newer than this reader: generate the header again";
const CORRUPT = "the shader pack is corrupt";

/** Gives a function that says what this reader prints for each [pack, name, variant, target]. */
function readerOf(header) {
  const folder = folderWith({ "shaders.h": header });
  const flags = ["-std=c11", "-fsanitize=address,undefined", "-fno-sanitize-recover", "-DSHADERPACK_NO_SDL", "-I."];
  run(folder, "gcc", ...flags, join(root, "test/conformance/packs/look-up.c"), "-o", "look-up");
  const field = (contents) => [Buffer.from(`${Buffer.byteLength(contents)} `), Buffer.from(contents)];
  return (queries) => {
    fs.writeFileSync(join(folder, "queries"), Buffer.concat(queries.flat().flatMap(field)));
    // The TypeScript reader does not show the hash either.
    return run(folder, "./look-up", "queries")
      .replace(/"interfaceHash":\d+,/g, "")
      .trimEnd()
      .split("\n");
  };
}
const [lookUp, lookUpAsReleased] = [generateCHeader([]), fixture("release-0.1/shaders.h")].map(readerOf);

function expected(shader, target) {
  if (!shader?.[target]) return "it is not in the shader pack";
  const { stage, counts = {}, threadCount = [0, 0, 0] } = shader.metadata;
  const numbers = [
    stage,
    ...[
      counts.samplers,
      counts.storageTextures ?? counts.readonlyStorageTextures,
      counts.storageBuffers ?? counts.readonlyStorageBuffers,
    ],
    ...[counts.uniformBuffers, counts.readwriteStorageTextures, counts.readwriteStorageBuffers, ...threadCount],
  ].map((field) => field ?? 0);
  return (
    [...numbers, shader[target].entryPoint, JSON.stringify(shader.metadata), hex(shader[target].code)].join(" ") + "."
  );
}

test("the C reader finds what the TypeScript one finds, whatever the order of a variant's values", () => {
  const sets = fc.sample(shaderSets, { seed: 1, numRuns: 150 });
  const packs = [...sets.map(writePack), fixture("version-1.pack"), fixture("version-2.pack")];
  const cases = packs.flatMap((bytes, at) => {
    const pack = readPack(bytes);
    const withZeros = [...pack].map(({ name, variant }) => ({ name, variant: { A: 0, B: 0, ...variant, AB: 0 } }));
    return [...pack, ...withZeros, ...(sets[at] ?? [])].flatMap(({ name, variant }) =>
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
  const refusals = ["this is not a shader pack", TOO_NEW, CORRUPT];
  assert.deepEqual(
    answers([...bytes.keys()].map((at) => bytes.with(at, bytes[at] ^ 4))),
    new Set([...refusals, expected(shader, "spirv")]),
  );
});

test("stripped and compressed packs give the same answers, and the released reader takes those of version 1", async () => {
  const game = findCases(join(root, "shaders")).cases.map(({ file }) => ({ path: file }));
  const whole = writePack(await compileAll(game.slice(0, 6)));
  for (const options of [{}, { strip: true }, { compress: true }, { strip: true, compress: true }]) {
    const bytes = shrinkPack(whole, options);
    const cases = [...readPack(bytes)].flatMap((shader) =>
      ["spirv", "dxil", "msl"].map((target) => [[bytes, shader.name, "", target], expected(shader, target)]),
    );
    const [queries, answers] = [0, 1].map((at) => cases.map((pair) => pair[at]));
    assert.deepEqual(lookUp(queries), answers);
    assert.deepEqual(lookUpAsReleased(queries), options.compress ? answers.map(() => TOO_NEW) : answers);
  }
});

test("the released reader refuses a pack with a stage that SDL GPU lacks", () => {
  const packs = STAGES.slice(3).map((stage) => writePack([madeUp("a"), madeUpNative("b", stage)]));
  assert.deepEqual(new Set(lookUpAsReleased(packs.map((pack) => [pack, "a", "", "spirv"]))), new Set([TOO_NEW]));
});

test("both readers take and refuse the same DEFLATE streams", () => {
  const packs = fc
    .sample(streams, { seed: 2, numRuns: Number(process.env.STREAMS ?? 1500) })
    .map(({ stream, size }) => packOfStream(stream, size));
  const answers = packs.map((pack) => {
    try {
      return expected(readPack(pack).get("a"), "spirv");
    } catch (error) {
      assert.ok(error instanceof PackError, error);
      return CORRUPT;
    }
  });
  const refused = answers.filter((answer) => answer === CORRUPT).length;
  assert.ok(refused > answers.length / 10 && refused < answers.length * 0.9);
  assert.deepEqual(lookUp(packs.map((pack) => [pack, "a", "", "spirv"])), answers);
});
