// options: dxcDxilDiffers
// DXC's DXIL gives a matrix input a register for each column, where SDL's convention gives one for each row.
struct Output {
  float4 position : SV_Position;
  float2 uv : A;
  nointerpolation uint index : B;
  float3 normal : C;
  float fog : D;
  float3 clip : SV_ClipDistance0;
  float2 moreClip : SV_ClipDistance1;
  float cull : SV_CullDistance;
};

Output main(float3 position : POSITION, float4x4 transform : TRANSFORM, uint vertex : SV_VertexID, uint instance : SV_InstanceID) {
  Output output;
  output.position = mul(transform, float4(position, 1));
  output.uv = position.zx;
  output.index = vertex * 16 + instance;
  output.normal = transform[2].xyz;
  output.fog = position.y;
  output.clip = position * 2;
  output.moreClip = transform[1].zw;
  output.cull = transform[3].x;
  return output;
}
