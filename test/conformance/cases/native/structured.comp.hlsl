// options: native
struct Inner { float3 v; int i; };
struct Item { float a; Inner inner[2]; float2x3 columns; row_major float2x3 rows; uint count; };
StructuredBuffer<Item> items : register(t0);
StructuredBuffer<float3> points : register(t1);
RWStructuredBuffer<Item> copies : register(u2);
RWStructuredBuffer<float3> sums : register(u3);
RWStructuredBuffer<uint2> counts : register(u4);
cbuffer Tight : register(b5) { float list[2]; float after; float2x2 turn; float last; }

[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex, uint3 group : SV_GroupID) {
  if (any(group)) return;
  uint length, stride;
  items.GetDimensions(length, stride);
  copies[id] = items[id + 1];
  copies[id].inner[id & 1].v.zx = items[id].columns[1].yz + after + last;
  sums[id] = points[id] + points[id + 1].z + items[id].inner[id & 1].v + items[2].rows[id & 1] + list[id & 1];
  counts[id + 1] = uint2(length, stride);
  InterlockedAdd(counts[0].y, id);
}
