// options: native targets=spirv,dxil,dxbc
// The control points pass unchanged, which FXC writes as no code at all. The tessellator makes points.
struct Point { float4 position : POSITION; int2 cell : CELL; };
struct Patch { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };

Patch constants(InputPatch<Point, 3> given) {
  Patch p = { 1, 2, 4, given[1].cell.y > 1 ? 4 : 2 };
  return p;
}

[domain("tri")]
// Vulkan has no such spacing.
#ifdef __spirv__
[partitioning("integer")]
#else
[partitioning("pow2")]
#endif
[outputtopology("point")]
[outputcontrolpoints(3)]
[patchconstantfunc("constants")]
Point main(InputPatch<Point, 3> given, uint i : SV_OutputControlPointID) { return given[i]; }
