// options: native targets=spirv,dxil,dxbc notRun=dxil
// More control points than lavapipe has lanes, so the patch constants must wait for the last of them. From DXIL,
// libvkd3d-shader makes code that does not wait.
struct Point { float3 position : POSITION; };
struct Patch { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; float3 sum : SUM; };

Patch constants(const OutputPatch<Point, 32> made) {
  Patch p = { 2, 3, 4, 5, 2.5, 3.5, 0, 0, 0 };
  for (int i = 0; i < 32; i++) p.sum += made[i].position * (i + 1);
  return p;
}

[domain("quad")]
[partitioning("fractional_even")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(32)]
[patchconstantfunc("constants")]
Point main(InputPatch<Point, 32> given, uint i : SV_OutputControlPointID) {
  Point o = { abs(given[31 - i].position.yzx) + i };
  return o;
}
