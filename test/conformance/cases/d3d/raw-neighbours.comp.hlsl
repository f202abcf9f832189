// Neighbouring loads and stores are joined, but never across an access that could see the difference.
struct Item { float a; uint b; int c; float d; float3 e; float2x3 m; };
StructuredBuffer<Item> items : register(t0);
ByteAddressBuffer words : register(t1);
RWStructuredBuffer<Item> copies : register(u0, space1);
RWByteAddressBuffer scratch : register(u1, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  copies[id] = items[id + 1];
  copies[id].m[id & 1] = items[id].e;

  uint at = id * 32, same = at + (words.Load(0) & 0x10000) / 0x20000;
  scratch.Store(at, words.Load(at + 4));
  uint first = scratch.Load(same);
  scratch.Store(at + 4, first + 1);
  uint before = scratch.Load(at + 8);
  scratch.Store(same + 12, before ^ 5);
  uint changed = scratch.Load(at + 12);
  scratch.Store3(at + 16, words.Load3(at + 8) + changed);
  uint old;
  scratch.InterlockedAdd(at + 24, 3, old);
  scratch.Store(at + 28, old);
}
