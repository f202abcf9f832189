// options: native targets=spirv,dxil,dxbc
// Four control points become sixteen. Some patches are culled, and an array is among the constants.
struct Input { float4 position : SV_Position; float2 uv : TEXCOORD; };
struct Point { float4 position : SV_Position; float2 uv : TEXCOORD; };
struct Patch {
  float edges[4] : SV_TessFactor;
  float inside[2] : SV_InsideTessFactor;
  float2 corners[4] : CORNER;
};

Patch constants(InputPatch<Input, 4> given, uint id : SV_PrimitiveID) {
  Patch p = (Patch)0;
  if (given[0].position.w < -0.5) return p;
  for (uint i = 0; i < 4; i++) {
    p.edges[i] = 1.5 + 3 * frac(given[i].position.x + 0.01);
    p.corners[i] = given[(i + id) % 4].uv + i;
  }
  p.inside[0] = p.edges[0] + 1;
  p.inside[1] = p.edges[3] * 0.75;
  return p;
}

[domain("quad")]
[partitioning("fractional_odd")]
[outputtopology("triangle_ccw")]
[outputcontrolpoints(16)]
[patchconstantfunc("constants")]
[maxtessfactor(15.0)]
Point main(InputPatch<Input, 4> given, uint i : SV_OutputControlPointID) {
  float2 at = float2(i % 4, i / 4) / 3;
  Point o;
  o.position = lerp(lerp(given[0].position, given[1].position, at.x), lerp(given[2].position, given[3].position, at.x), at.y);
  o.uv = given[i % 4].uv - at;
  return o;
}
