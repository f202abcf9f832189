// options: native targets=spirv,dxil,dxbc
// Reads its tessellation factors and patch constants, and displaces by a texture.
cbuffer Camera : register(b0) { float4x4 viewProjection; };
Texture2D<float> heights : register(t1);
SamplerState linearSampler : register(s2);

struct Point { float3 position : POSITION; float2 bend : BEND; uint bone : BONE; };
struct Patch {
  float edges[3] : SV_TessFactor;
  float inside : SV_InsideTessFactor;
  float3 centre : CENTRE;
  uint bones : ALL_BONES;
};
struct Output { float4 position : SV_Position; float4 factors : FACTORS; nointerpolation uint bone : BONE; float clip : SV_ClipDistance; };

[domain("tri")]
Output main(Patch patch, float3 at : SV_DomainLocation, const OutputPatch<Point, 3> points, uint id : SV_PrimitiveID) {
  float3 position = patch.centre * at.x * at.y * at.z;
  float2 bend = 0;
  for (int i = 0; i < 3; i++) {
    position += points[i].position * at[i];
    bend += points[i].bend * at[i];
  }
  position.y += heights.SampleLevel(linearSampler, bend, 0);
  Output o;
  o.position = mul(viewProjection, float4(position, 1));
  o.factors = float4(patch.edges[0], patch.edges[1], patch.edges[2], patch.inside);
  o.bone = points[patch.bones % 3].bone + 16 * id;
  o.clip = position.z + 1;
  return o;
}
