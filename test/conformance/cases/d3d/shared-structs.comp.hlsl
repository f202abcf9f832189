// Each member of a groupshared, local or constant struct is an array of its own.
struct Cell { float3 color; bool alive; int counts[2]; float2x2 basis; };
struct Entry { int key; float2 value; };
static const Entry table[3] = { { 4, 0.5, 1.5 }, { -2, 2.5, 3.5 }, { 7, 4.5, 5.5 } };
groupshared Cell cells[8];
groupshared int lowest;
groupshared uint highest;
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(8, 1, 1)]
void main(uint lane : SV_GroupIndex, uint id : SV_DispatchThreadID) {
  Cell cell = { float3(lane, 2, 3), (lane & 1) == 0, { lane, -1 }, float2x2(1, lane, 3, 4) };
  cells[lane] = cell;
  if (lane == 0) { lowest = 0; highest = 0; }
  GroupMemoryBarrierWithGroupSync();
  InterlockedAdd(cells[lane / 2].counts[lane & 1], 5);
  InterlockedMin(lowest, table[lane % 3].key);
  InterlockedMax(highest, 0x7ffffffdu + lane);
  GroupMemoryBarrierWithGroupSync();
  Entry local[2] = { table[lane % 3], table[2] };
  local[lane & 1].value[lane >> 2] += 10;
  Cell other = cells[7 - lane];
  results[id * 2] = float4(other.color[lane % 3], other.alive, other.counts[lane & 1], other.basis[lane & 1].y);
  results[id * 2 + 1] = float4(local[0].value + local[1].value, lowest, highest & 255);
}
