// checkPipeline and inspect, along the stages that SDL lacks.
import { checkPipeline, compile, compileAll } from "shadercross-wasm";
import { expect, test } from "vitest";
import { describeShader } from "../src/cli/tables.ts";

const POINT = "float4 position : SV_Position; float2 uv : UV;";
const QUAD = "float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor;";
const TRI = "float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor;";

const SOURCES = {
  vert: ({ outputs = POINT }) => `struct O { ${outputs} }; O main() { return (O)1; }`,
  tesc: ({ constants = "float lift : LIFT;", topology = "triangle_cw" }) => `
    struct P { ${POINT} }; struct C { ${TRI} ${constants} }; C patch() { return (C)1; }
    [domain("tri")] [partitioning("integer")] [outputtopology("${topology}")] [outputcontrolpoints(3)] [patchconstantfunc("patch")]
    P main(InputPatch<P, 3> points, uint id : SV_OutputControlPointID) { return points[id]; }`,
  tese: ({ domain = "tri", points = 3 }) => `
    struct P { ${POINT} }; struct C { ${domain === "tri" ? TRI : QUAD} float lift : LIFT; };
    [domain("${domain}")] P main(C c, const OutputPatch<P, ${points}> points) { P p = points[0]; p.uv += c.lift; return p; }`,
  geom: ({ input = "triangle P points[3]" }) => `
    struct P { ${POINT} }; [maxvertexcount(1)] void main(${input}, inout PointStream<P> stream) { stream.Append(points[0]); }`,
  task: ({ payload = "uint a;" }) => `
    struct L { ${payload} }; groupshared L load; [numthreads(1, 1, 1)] void main() { load.a = 1; DispatchMesh(1, 1, 1, load); }`,
  mesh: () => `
    struct L { uint a; }; struct P { ${POINT} }; struct F { uint tag : TAG; };
    [numthreads(1, 1, 1)] [outputtopology("triangle")]
    void main(in payload L load, out vertices P points[3], out primitives F faces[1], out indices uint3 corners[1]) {
      SetMeshOutputCounts(3, 1); points[0] = points[1] = points[2] = (P)1; faces[0].tag = load.a; corners[0] = uint3(0, 1, 2);
    }`,
  frag: ({ inputs = "", reads = "0" }) =>
    `struct I { ${POINT} ${inputs} }; float4 main(I i) : SV_Target { return i.uv.x + ${reads}; }`,
};

const compiled = (chain, changes = {}, targets) =>
  compileAll(
    chain.split(" ").map((kind) => ({ name: `a.${kind}`, source: SOURCES[kind](changes) })),
    { convention: "native", targets },
  );
const faults = async (...args) => [
  ...new Set(checkPipeline(...(await compiled(...args))).map(({ file, code }) => `${file} ${code}`)),
];
const WHOLE = "vert tesc tese geom frag";

test.each([WHOLE, "vert tesc tese frag", "vert geom frag", "vert geom", "task mesh frag"])("%s links", async (chain) =>
  expect(await faults(chain)).toEqual([]),
);

test("a fragment shader reads what a mesh shader gives each primitive", async () =>
  expect(await faults("task mesh frag", { inputs: "nointerpolation uint tag : TAG;", reads: "i.tag" })).toEqual([]));

const MISFITS = [
  [WHOLE, { outputs: "float4 position : SV_Position;" }, "a.tesc link-missing-output"],
  [WHOLE, { outputs: "float2 uv : UV;" }, "a.tesc link-missing-output"],
  [WHOLE, { constants: "uint lift : LIFT;" }, "a.tese link-type"],
  [WHOLE, { domain: "quad" }, "a.tese link-patch"],
  [WHOLE, { points: 4 }, "a.tese link-patch"],
  [WHOLE, { topology: "point" }, "a.geom link-primitive"],
  [WHOLE, { input: "line P points[2]" }, "a.geom link-primitive"],
  [WHOLE, { inputs: "uint id : SV_PrimitiveID;", reads: "i.id" }, "a.frag link-missing-output"],
];

test.each(["spirv", "dxil", "dxbc"].flatMap((target) => MISFITS.map((row) => [target, ...row])))(
  "%s: %s with %j has the fault %s",
  async (target, chain, changes, fault) => expect(await faults(chain, changes, [target])).toContain(fault),
);

test("a payload must be passed, at its size", async () => {
  expect(await faults("task mesh frag", { payload: "uint a, b;" })).toEqual(["a.mesh link-payload"]);
  expect(await faults("mesh frag")).toEqual(["a.mesh link-payload"]);
});

test("stages out of order are a wrong argument", async () => {
  const [vertex, hull, , geometry, fragment] = await compiled(WHOLE);
  expect(() => checkPipeline(vertex, hull, fragment)).toThrow(
    "a tessellation evaluation shader must come after a.tesc, but a.frag is a fragment shader",
  );
  expect(() => checkPipeline(geometry, fragment)).toThrow("a vertex or task or mesh shader must come first");
});

test.each(["tesc", "tese", "geom", "task", "mesh"])("a .%s file in SDL's convention is told what it needs", (kind) =>
  expect(compile({ name: `a.${kind}.hlsl`, source: SOURCES[kind]({}) })).rejects.toThrow(
    /a\.\w+\.hlsl:\d+:\d+: .*SDL GPU.*convention: "native"/,
  ),
);

test("a name that was good before keeps its stage", async () => {
  const stageOf = async (name, source) => (await compile({ name, source })).stage;
  expect(await stageOf("skin.vert.mesh.hlsl", SOURCES.vert({}))).toBe("vertex");
  expect(await stageOf("blur.task.hlsl", "[numthreads(1, 1, 1)] void main() {}")).toBe("compute");
});

test("inspect's tables show patches and a library's shaders", async () => {
  const [hull] = await compiled("tesc");
  expect(describeShader("a", hull.metadata)).toMatch(/output control points +3[^]*LIFT +per patch/);
  const source = 'RWBuffer<uint> hits; [shader("raygeneration")] void cast() { hits[0] = 1; }';
  const library = await compile({ name: "a.lib", source, convention: "native" });
  expect(describeShader("a", library.metadata)).toMatch(/^a: library[^]*cast +ray generation +hits/);
});
