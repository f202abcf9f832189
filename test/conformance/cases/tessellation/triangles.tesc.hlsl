// options: native targets=spirv,dxil,dxbc
// The patch constants read the control points that the shader wrote, as well as those that it was given.
cbuffer Detail : register(b0) { float3 eye; float detail; };

struct Input { float3 position : POSITION; float3 normal : NORMAL; uint bone : BONE; };
struct Point { float3 position : POSITION; float2 bend : BEND; uint bone : BONE; };
struct Patch {
  float edges[3] : SV_TessFactor;
  float inside : SV_InsideTessFactor;
  float3 centre : CENTRE;
  uint bones : ALL_BONES;
};

Patch constants(InputPatch<Input, 3> given, const OutputPatch<Point, 3> made, uint id : SV_PrimitiveID) {
  Patch p = (Patch)0;
  [unroll] for (uint i = 0; i < 3; i++) {
    p.edges[i] = 1 + min(distance(made[(i + 1) % 3].position, eye) * abs(detail), 5);
    p.centre += made[i].position * made[i].bend.x - given[i].normal;
    p.bones += made[i].bone << (4 * i);
  }
  p.inside = p.edges[0] + id;
  return p;
}

[domain("tri")]
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(3)]
[patchconstantfunc("constants")]
Point main(InputPatch<Input, 3> given, uint i : SV_OutputControlPointID, uint id : SV_PrimitiveID) {
  Input own = given[i], next = given[(i + 1) % 3];
  Point o;
  o.position = own.position + own.normal * dot(next.position - own.position, own.normal);
  o.bend = float2(dot(own.normal, next.normal), i + 0.5);
  o.bone = own.bone + id;
  return o;
}
