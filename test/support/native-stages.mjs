// A small shader of each stage that SDL GPU lacks. All read one buffer, whose layout differs between Vulkan and Direct3D.
const COMMON = `cbuffer Settings : register(b0) { float weights[2]; float scale; };
struct Vertex { float4 position : SV_Position; };
struct Factors { float edges[2] : SV_TessFactor; };
struct Payload { float value; };
`;
const HIT = "void main(inout Payload payload, BuiltInTriangleIntersectionAttributes hit) { payload.value = scale; }";
const MISS = "void main(inout Payload payload) { payload.value = scale; }";

const SOURCES = {
  tessellationControl: `Factors factors() { Factors all = { scale, 1 }; return all; }
    [domain("isoline")] [partitioning("integer")] [outputtopology("line")] [outputcontrolpoints(2)] [patchconstantfunc("factors")]
    Vertex main(InputPatch<Vertex, 2> patch, uint id : SV_OutputControlPointID) { return patch[id]; }`,
  tessellationEvaluation: `[domain("isoline")] float4 main(Factors factors, OutputPatch<Vertex, 2> patch) : SV_Position
    { return patch[0].position * scale; }`,
  geometry: `[maxvertexcount(1)] void main(point Vertex corners[1], inout PointStream<Vertex> stream)
    { Vertex scaled = { corners[0].position * scale }; stream.Append(scaled); }`,
  task: "groupshared Payload payload; [numthreads(2, 1, 1)] void main() { payload.value = scale; DispatchMesh(1, 1, 1, payload); }",
  mesh: `[numthreads(3, 1, 1)] [outputtopology("triangle")]
    void main(uint id : SV_GroupIndex, out vertices Vertex corners[3], out indices uint3 triangles[1])
    { SetMeshOutputCounts(3, 1); corners[id].position = scale; triangles[0] = uint3(0, 1, 2); }`,
  rayGeneration: "RWBuffer<float> results : register(u1); void main() { results[0] = scale; }",
  intersection: "void main() { Payload attributes = { 1 }; ReportHit(scale, 0, attributes); }",
  anyHit: HIT,
  closestHit: HIT,
  miss: MISS,
  callable: MISS,
  library: `[shader("miss")] ${MISS.replace("main", "sky")} [shader("closesthit")] ${HIT}`,
};

export const nativeStages = Object.entries(SOURCES).map(([stage, source]) => ({
  name: stage,
  stage,
  source: COMMON + source,
  convention: "native",
  targets: ["spirv", "dxil"],
}));
