// options: targets=dxil
groupshared float4 tile[2049]; // error: unsupported-by-target
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(64, 1, 1)]
void main(uint id : SV_GroupIndex) {
  tile[id] = id;
  GroupMemoryBarrierWithGroupSync();
  results[id] = tile[63 - id];
}
