// options: enable16BitTypes extended targets=spirv,dxil
struct Record { uint16_t id; half3 normal; int64_t total; };
cbuffer Inputs : register(b0, space2) { half4 tint; int16_t bias; uint64_t mask; };
StructuredBuffer<Record> records : register(t0);
RWStructuredBuffer<Record> results : register(u0, space1);
RWByteAddressBuffer totals : register(u1, space1);
static const half ramp[3] = { 0.5, 1.5, -2 };
groupshared uint64_t largest;

[numthreads(4, 1, 1)]
void main(uint id : SV_DispatchThreadID, uint lane : SV_GroupIndex) {
  if (lane == 0) largest = 0;
  GroupMemoryBarrierWithGroupSync();
  Record record = records[id];
  InterlockedMax(largest, mask >> lane);
  GroupMemoryBarrierWithGroupSync();
  record.id += uint16_t(bias);
  record.normal *= tint[lane] * ramp[id % 3];
  record.total = (record.total >> 3) + int64_t(largest);
  results[id] = record;
}
