// Compiled shaders of the stages that SDL GPU lacks, in packs and generated code.
import { compile } from "shadercross-wasm";
import { generateCHeader, generateTypeScript } from "shadercross-wasm/codegen";
import { mergePacks, readPack, shrinkPack, writePack } from "shadercross-wasm/pack";
import { expect, test } from "vitest";
import * as released from "./fixtures/release-0.1/pack.mjs";
import { packAt, succeed, textAt } from "./support/command.mjs";
import { importTypeScript } from "./support/generated.mjs";
import { nativeStages } from "./support/native-stages.mjs";
import { folderWith } from "./support/shaders.mjs";

test.for(nativeStages)("$stage", async (source) => {
  const [shader, ...parts] = await Promise.all(
    [source.targets, ["dxil"], ["spirv"]].map((targets) => compile({ ...source, targets })),
  );
  const pack = writePack([shader]);
  expect([...readPack(pack)]).toStrictEqual([{ ...shader, warnings: [] }]);
  expect(() => released.readPack(pack)).toThrow(expect.objectContaining({ code: "newer-version" }));
  expect(mergePacks(parts.map((part) => writePack([part])))).toEqual(pack);

  const module = await importTypeScript(generateTypeScript([shader]));
  const small = readPack(shrinkPack(pack, { strip: true, compress: true }));
  small.check(module.interfaceHashes);
  const { spirv, dxil, metadata } = small.get(source.name);
  expect([spirv, dxil]).toEqual([shader.spirv, shader.dxil]);
  for (const key of ["stage", "threadCount", "tessellation", "entryPoints"])
    expect(metadata[key]).toEqual(shader.metadata[key]);

  const scope = source.name[0].toUpperCase() + source.name.slice(1);
  const offsetOfScale = (target) =>
    4 * new Float32Array(module[`${scope}_Settings_for_${target}`].encode({ weights: [], scale: 1 }).buffer).indexOf(1);
  expect(["spirv", "dxil"].map(offsetOfScale)).toEqual([32, 20]);
  expect(generateCHeader([shader]).match(new RegExp(`${scope}_(Id|Create)\\(`, "g"))).toEqual([`${scope}_Id(`]);
});

test("a build packs them by their files' names", () => {
  const sourceOf = (stage) => nativeStages.find((shader) => shader.stage === stage).source;
  const cwd = folderWith({ "s/a.geom.hlsl": sourceOf("geometry"), "s/a.lib.hlsl": sourceOf("library") });
  succeed(cwd, "build s --convention native --pack out.pack --rust out.rs --compress");
  expect([...packAt(cwd)].map(({ name, stage, spirv, dxil, msl }) => [name, stage, !!spirv, !!dxil, !!msl])).toEqual([
    ["a.geom", "geometry", true, true, false],
    ["a.lib", "library", true, true, false],
  ]);
  expect(textAt(cwd, "out.rs")).toContain("pub struct AGeom_Settings_for_dxil");
});
