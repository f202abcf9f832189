// Vulkan's layout, read through Direct3D's rows of 16 bytes.
struct Light { float3 direction; float range; float2 cone[2]; uint flags; };
cbuffer Scene : register(b0, space2) {
  float weights[3];
  float after;
  float3x4 columnMajor;
  row_major float3x2 rowMajor;
  Light lights[3];
  int4 picks;
};
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(12, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  uint i = id % 3, j = id % 4;
  results[id * 4] = float4(weights[i], after, picks[j], lights[i].cone[id & 1].y);
  results[id * 4 + 1] = columnMajor[i];
  results[id * 4 + 2] = float4(columnMajor[i][j], rowMajor[i], rowMajor[i][id & 1]);
  results[id * 4 + 3] = float4(mul(lights[i].direction, rowMajor), lights[i].direction[i], lights[2 - i].flags & 255);
}
