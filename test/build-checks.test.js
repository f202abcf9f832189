// What a build checks and says beyond its shaders' own diagnostics.
import fs from "node:fs";
import { build } from "shadercross-wasm/build";
import { describe, expect, test } from "vitest";
import { folderWith, rejection, returning } from "./support/shaders.mjs";

const FOG = "\n#if FOG\n, float fog : TEXCOORD1\n#endif\n";
const vertex = (more = "", name = "main") =>
  `void ${name}(out float2 uv : TEXCOORD0 ${more.replace(", float", ", out float")}, out float4 at : SV_Position) { uv = 0; at = 0;
#if FOG
fog = 0;
#endif
}\n`;
const fragment = (more = "", name = "main") =>
  `float4 ${name}(float2 uv : TEXCOORD0 ${more}) : SV_Target0 { return uv.x; }\n`;
const MORE = ", float3 normal : TEXCOORD1";
const MISFITS = { "a.vert.hlsl": vertex(), "a.frag.hlsl": fragment(MORE) };

const buildOf = (files, options) => build({ cwd: folderWith(files), shaders: ["."], ...options });
const codesOf = async (files, options) => (await buildOf(files, options)).warnings.map(({ code }) => code);

describe("a vertex and a fragment shader of one name", () => {
  test("that do not fit earn a warning, from the cache too", async () => {
    const options = { cwd: folderWith(MISFITS), shaders: ["."], warningsAsErrors: true };
    const { warnings } = await build(options);
    expect(warnings).toMatchObject([
      { code: "stage-mismatch", file: "a.frag", message: expect.stringMatching(/'normal'.* not an output of a\.vert/) },
    ]);
    for (const more of [{}, { pack: "a.pack" }])
      expect(await build({ ...options, ...more })).toMatchObject({ cached: 2, warnings });
  });

  test("may be two entry points of a file, if it has no others of those stages", async () => {
    const both = `[shader("vertex")] ${vertex("", "vs")}[shader("pixel")] ${fragment(MORE, "ps")}`;
    expect(await codesOf({ "a.hlsl": both })).toEqual(["stage-mismatch"]);
    expect(await codesOf({ "a.hlsl": `${both}[shader("pixel")] ${fragment("", "other")}` })).toEqual([]);
    expect(await codesOf({ "a.vert.hlsl": vertex(), "b.frag.hlsl": fragment(MORE) })).toEqual([]);
  });

  test.for([{ pipelines: false }, { warnings: { "stage-mismatch": "off" } }, { dxcWarnings: ["-w"] }])(
    "are left alone under %j",
    async (options) => expect(await codesOf(MISFITS, options)).toEqual([]),
  );

  test.for([{ warningsAsErrors: "all" }, { warnings: { "stage-mismatch": "error" } }])(
    "fail under %j",
    async (options) => {
      const { diagnostics } = await rejection(buildOf(MISFITS, options));
      expect(diagnostics).toMatchObject([{ severity: "error", code: "stage-mismatch" }]);
    },
  );
});

describe("a pipeline", () => {
  const files = { "mesh.vert.hlsl": vertex(FOG), "lit.frag.hlsl": fragment(FOG) };
  const pipelines = { lit: ["mesh.vert", "lit.frag"] };
  const groups = (ofVertex, ofFragment) => [
    { files: "mesh.vert.hlsl", ...ofVertex },
    { files: "lit.frag.hlsl", ...ofFragment },
  ];

  test("pairs the variants that agree on the axes that they share", async () => {
    const shaders = groups({ axes: { FOG: [false, true], SKIN: [0, 1] } }, { axes: { N: [1, 2], FOG: [false, 1] } });
    expect(await buildOf(files, { shaders, pipelines })).toMatchObject({ compiled: 8, warnings: [] });
  });

  test("that does not link fails the build, once for each fault, and nothing is written", async () => {
    const cwd = folderWith(files);
    const shaders = groups({ axes: { SKIN: [0, 1] } }, { axes: { N: [1, 2], FOG: [false, true] } });
    const { diagnostics } = await rejection(build({ cwd, shaders, pipelines, pack: "out.pack" }));
    expect(diagnostics).toMatchObject([
      {
        code: "link-missing-output",
        message: expect.stringContaining("in the pipeline lit (mesh.vert [SKIN=0], lit.frag [FOG=1,N=1]): input 'fog'"),
      },
    ]);
    expect(fs.existsSync(`${cwd}/out.pack`)).toBe(false);
  });

  test("is passed over by a shard that lacks a part of it", async () => {
    expect(await buildOf(files, { pipelines, shard: { index: 1, count: 2 } })).toMatchObject({ compiled: 1 });
  });

  test.for([
    [
      { lit: ["mesh.vert", "lit"] },
      "options.pipelines.lit names lit, which is no shader of this build; it has lit.frag",
    ],
    [{ lit: ["lit.frag", "mesh.vert"] }, /^options\.pipelines\.lit: .*fragment shader/],
    [{ lit: ["mesh.vert"] }, "options.pipelines.lit must be an array of two or more"],
    [[["mesh.vert", "lit.frag"]], "options.pipelines must be false, or an object"],
  ])("is refused: %j", async ([pipelines, message]) => {
    await expect(buildOf(files, { pipelines })).rejects.toThrow(message);
  });
});

test("a folder says that it passes over files that end in a stage, until a glob names them", async () => {
  const files = {
    "s/a.frag.hlsl": returning(1),
    "s/b.frag": returning(2),
    "s/gl/c.geom": "#version 450",
    "s/main.c": "",
  };
  const { warnings } = await buildOf(files, { shaders: ["s"], warningsAsErrors: true });
  expect(warnings).toMatchObject([
    { code: "skipped-files", message: expect.stringMatching(/b\.frag and 1 more.*"s\/\*\*\/\*\.\{frag,geom\}"/) },
  ]);
  expect(await buildOf(files, { shaders: ["s", "s/*.frag", "!s/gl"] })).toMatchObject({ compiled: 2, warnings: [] });
  expect(await codesOf(files, { shaders: ["s", "!s/**/*.{frag,geom}"] })).toEqual([]);
  await expect(buildOf(files, { shaders: ["s/gl"] })).rejects.toThrow("a folder stands for its .hlsl files");
});

test("a warning in a header is given once, by whatever way it is included", async () => {
  const cwd = folderWith({
    "shared.h": "float2 shorten(float4 v) { return v; }",
    "outer.h": '#include "shared.h"',
    "a.frag.hlsl": `#include "shared.h"\n${returning(1)}`,
    "b.frag.hlsl": `\n#include "outer.h"\n${returning(2)}`,
  });
  const options = { cwd, shaders: [{ files: ".", axes: { N: [1, 2] } }] };
  const { warnings } = await build(options);
  expect(warnings).toMatchObject([{ code: "implicit-truncation", rendered: expect.stringContaining("a.frag [N=1]") }]);
  for (const more of [{}, { pack: "a.pack" }])
    expect(await build({ ...options, ...more })).toMatchObject({ cached: 4, warnings });
});
