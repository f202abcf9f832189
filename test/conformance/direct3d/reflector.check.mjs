// What `reflect` says about our containers, DXC's and FXC's, beside our compile's metadata and ID3D12ShaderReflection.
import assert from "node:assert/strict";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { reflectAll } from "shadercross-wasm/reflect";
import { comparable } from "../../support/containers.mjs";
import { PROFILE } from "../../tools/reference.mjs";
import { reflectDxil } from "../../tools/reflection.mjs";
import { buildContainers } from "./containers.mjs";

const folder = fs.mkdtempSync(join(tmpdir(), "reflector-"));
after(() => fs.rmSync(folder, { recursive: true }));
const built = await buildContainers(folder);

for (const { name, target, metadata, ...files } of built) {
  for (const [whose, file] of Object.entries(files)) {
    test(`${name}: ${whose} ${target} is reflected as it was compiled`, async () => {
      const all = await reflectAll(fs.readFileSync(file));
      if (metadata.stage !== "library") return assert.deepEqual(all.map(comparable), [comparable(metadata)]);
      assert.deepEqual(
        all.map((it) => [it.entryPoint, it.stage, it.resources.map(({ name }) => name)]).sort(),
        metadata.entryPoints.map((it) => [it.name, it.stage, it.resources]).sort(),
      );
    });
  }
}

/** By `D3D_SHADER_INPUT_TYPE`. */
const LETTERS = "bttsututuuuut";

/** The facts that both give, from the lines of dxreflect.c. */
function factsOfLines(lines) {
  const matching = (pattern, format) => lines.flatMap((line) => (pattern.test(line) ? format(pattern.exec(line)) : []));
  const constantBuffers = matching(/^buffer (\S+): type=[01]/, ([, name]) => name);
  return [
    ...matching(/^shader: .* threads=(\S+)/, ([, threads]) => `threads ${threads}`),
    ...matching(
      /^(input|output) (\S+): register=(\S+) .* mask=(\d+)/,
      ([, side, name, register, mask]) => `${side}s ${name.toUpperCase()} ${register} ${mask}`,
    ),
    ...matching(
      /^resource (\S+): type=(\d+) register=(\d+) count=(\d+) space=(\d+)/,
      ([, name, type, register, count, space]) =>
        `${name} ${LETTERS[type]}${register} x${count % 0xffffffff} space${space}`,
    ),
    ...matching(/^variable (\S+)\/(\S*): offset=(\d+)/, ([, buffer, name, offset]) =>
      constantBuffers.includes(buffer) && name !== buffer.replace(/\[.*/, "") ? `${buffer}/${name} ${offset}` : [],
    ),
    ...matching(
      /^type ([^[/]+)[^/]*\/\$Element\.(\w+): .* offset=(\d+)/,
      ([, buffer, name, offset]) => `${buffer}/${name} ${offset}`,
    ),
    ...matching(
      /^type ([^[/]+)[^/]*\/\1\.(\w+): .* offset=(\d+)/,
      ([, buffer, name, offset]) => `${buffer}/${name} ${offset}`,
    ),
  ].sort();
}

function factsOf({ threadCount = [0, 0, 0], signatures: { dxil }, resources }) {
  return [
    `threads ${threadCount}`,
    ...["inputs", "outputs"].flatMap((side) =>
      dxil[side].map((it) => `${side} ${it.semantic.toUpperCase()}${it.index} ${it.register ?? -1} ${it.mask}`),
    ),
    ...resources.flatMap(({ name, register, count, set, members = [] }) => [
      `${name} ${register} x${count} space${set}`,
      ...members.map((member) => `${name}/${member.name} ${member.offset}`),
    ]),
  ].sort();
}

const shaders = built.filter(({ target, metadata }) => target === "dxil" && PROFILE[metadata.stage] !== "lib");
const answers = reflectDxil(shaders.flatMap(({ ours, theirs }) => [ours, theirs]));
shaders.forEach(({ name, ours, theirs }, index) => {
  test(`${name} is reflected as ID3D12ShaderReflection does`, async () => {
    for (const [at, file] of [ours, theirs].entries())
      assert.deepEqual((await reflectAll(fs.readFileSync(file))).map(factsOf), [factsOfLines(answers[2 * index + at])]);
  });
});
