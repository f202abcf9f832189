// Builds, watching and the plugin, with the native stages beside SDL's.
import * as esbuild from "esbuild";
import { compile } from "shadercross-wasm";
import { build, watch } from "shadercross-wasm/build";
import { shadercross } from "shadercross-wasm/plugin";
import { expect, onTestFinished, test, vi } from "vitest";
import { filesIn, packAt, put, succeed } from "./support/command.mjs";
import { folderWith, rejection } from "./support/shaders.mjs";

const POINT = "#define SCALE 2\nstruct Point { float4 at : SV_Position; float2 uv : UV; };";
const PATCH = "struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };";
const SHADERS = {
  "land.vert": "Point main(float4 at : AT) { Point p = { at, at.xy }; return p; }",
  "land.tesc": `${PATCH} Factors factors() { return (Factors)SCALE; }
    [domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(3)] [patchconstantfunc("factors")]
    Point main(InputPatch<Point, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }`,
  "land.tese": `${PATCH} [domain("tri")] Point main(Factors f, const OutputPatch<Point, 3> patch) { return patch[0]; }`,
  "land.geom":
    "[maxvertexcount(1)] void main(triangle Point p[3], inout PointStream<Point> s) { p[0].uv *= SCALE; s.Append(p[0]); }",
  "land.frag": "float4 main(Point p) : SV_Target0 { return p.uv.x; }",
  "fill.comp": "[numthreads(1, 1, 1)] void main() {}",
  "grass.task":
    "groupshared Point load; [numthreads(1, 1, 1)] void main() { load.uv = 1; DispatchMesh(1, 1, 1, load); }",
  "grass.mesh": `[numthreads(1, 1, 1)] [outputtopology("triangle")]
    void main(in payload Point load, out vertices Point v[1], out indices uint3 t[1]) { SetMeshOutputCounts(1, 1); v[0] = load; t[0] = 0; }`,
  "sky.lib": `struct Hit { float4 color; };
    [shader("miss")] void day(inout Hit hit) { hit.color = SCALE; }
    [shader("miss")] void night(inout Hit hit) { hit.color = 0; }`,
  rays: `struct Hit { float4 color; };
    [shader("miss")] void missed(inout Hit hit) { hit.color = 1; }
    [shader("closesthit")] void struck(inout Hit hit, BuiltInTriangleIntersectionAttributes at) { hit.color = at.barycentrics.x; }`,
};
const FILES = {
  "s/point.h": POINT,
  ...Object.fromEntries(
    Object.entries(SHADERS).map(([name, text]) => [`s/${name}.hlsl`, `#include "point.h"\n${text}`]),
  ),
};
const pipelines = {
  land: ["vert", "tesc", "tese", "geom", "frag"].map((stage) => `land.${stage}`),
  grass: ["grass.task", "grass.mesh", "land.frag"],
};
const optionsIn = (cwd) => ({ cwd, shaders: ["s"], convention: "native", pack: "out.pack", pipelines });
const alone = (cwd, name) => compile({ path: `${cwd}/s/${name}.hlsl`, convention: "native" });

test("one build holds every stage, each with the default targets that can hold it", async () => {
  const options = optionsIn(folderWith(FILES));
  expect(await build(options)).toMatchObject({ compiled: 11, warnings: [] });
  const pack = packAt(options.cwd);
  expect([...pack].map((it) => `${it.name} ${it.stage} ${["spirv", "dxil", "msl"].filter((to) => it[to])}`)).toEqual([
    "fill.comp compute spirv,dxil,msl",
    "grass.mesh mesh spirv,dxil",
    "grass.task task spirv,dxil",
    "land.frag fragment spirv,dxil,msl",
    "land.geom geometry spirv,dxil",
    "land.tesc tessellationControl spirv,dxil",
    "land.tese tessellationEvaluation spirv,dxil",
    "land.vert vertex spirv,dxil,msl",
    "rays.missed miss spirv,dxil",
    "rays.struck closestHit spirv,dxil",
    "sky.lib library spirv,dxil",
  ]);
  const { dxil, metadata } = await alone(options.cwd, "sky.lib");
  expect(pack.get("sky.lib")).toMatchObject({ dxil, metadata });

  const { cached, written } = await build({ ...options, outDir: "out" });
  expect([cached, written.length]).toEqual([11, 3 * 11 + 3]);
  expect(filesIn(`${options.cwd}/out`)).toContain("sky.lib.dxil");
});

test("a group makes a library of any file, and the command builds them too", async () => {
  const cwd = folderWith(FILES);
  await build({ ...optionsIn(cwd), shaders: [{ files: "s/rays.hlsl", stage: "library" }], pipelines: false });
  expect(
    packAt(cwd)
      .get("rays")
      .metadata.entryPoints.map(({ name }) => name),
  ).toEqual(["missed", "struck"]);
  expect(succeed(cwd, "build s --convention native --pack out.pack --c-header out.h").stdout).toContain("11 shaders");
});

test("a target that was asked for is not dropped, and a chain that does not link fails", async () => {
  const options = optionsIn(folderWith(FILES));
  const { diagnostics } = await rejection(build({ ...options, targets: ["spirv", "msl"] }));
  expect(new Set(diagnostics.map(({ code }) => code))).toEqual(new Set(["unsupported-by-target"]));
  put(options.cwd, "s/land.tese.hlsl", FILES["s/land.tese.hlsl"].replace("Point, 3", "Point, 4"));
  await expect(build(options)).rejects.toThrow(/land\.tese: error: in the pipeline land/);
});

test("watch follows their includes", async () => {
  const [options, outcomes, stop] = [optionsIn(folderWith(FILES)), [], new AbortController()];
  const watching = watch({ ...options, signal: stop.signal }, (outcome) => outcomes.push(outcome));
  onTestFinished(() => (stop.abort(), watching));
  await vi.waitUntil(() => outcomes.length === 1, 100_000);
  put(options.cwd, "s/point.h", POINT.replace("SCALE 2", "SCALE 3"));
  await vi.waitUntil(() => outcomes.length > 1 && outcomes.at(-1).compiled === 11, 100_000);
  for (const name of ["land.geom", "sky.lib"])
    expect(packAt(options.cwd).get(name).spirv).toEqual((await alone(options.cwd, name)).spirv);
});

test("the plugin imports them", async () => {
  const names = ["land.vert", "land.geom", "sky.lib"];
  const imports = names.map((name, at) => `import s${at} from "./s/${name}.hlsl";`).join("");
  const cwd = folderWith({ ...FILES, "main.js": `${imports} export default [s0, s1, s2];` });
  const { outputFiles } = await esbuild.build({
    ...{ entryPoints: [`${cwd}/main.js`], bundle: true, globalName: "bundle", write: false },
    plugins: [shadercross.esbuild({ convention: "native" })],
  });
  expect(new Function(`${outputFiles[0].text}; return bundle.default;`)()).toEqual(
    await Promise.all(names.map(async (name) => ({ ...(await alone(cwd, name)), name, dependencies: [] }))),
  );
});
