// options: debug
// Describing variables must not change a result: promoted or in memory, through calls, early exits and loops.
RWStructuredBuffer<uint> numbers : register(u0, space1);

struct Item { uint2 range; bool isOn; };
struct Bag { uint count; Item items[3]; };
static uint calls = 1;
groupshared uint partial[4];

uint weigh(Item item, inout uint budget) {
  uint weight = item.range.y - item.range.x;
  calls++;
  if (!item.isOn || weight > budget) return 0;
  budget -= weight;
  return weight;
}

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  uint seed = numbers[id], budget = 40, sum = 0;
  float2x2 turn = { 0, 1, 1, seed & 3 };
  Bag bag;
  bag.count = seed % 4;
  [unroll] for (uint i = 0; i < 3; i++) {
    Item item = { i, (seed >> i) & 31, (seed & 64 << i) != 0 };
    bag.items[i] = item;
  }
  for (uint at = 0; at < bag.count; at++) {
    uint weight = weigh(bag.items[at], budget);
    switch (weight) {
      case 0: continue;
      case 1: turn = mul(turn, turn);
      default: sum += weight;
    }
  }
  partial[id] = sum;
  GroupMemoryBarrierWithGroupSync();
  numbers[id] = partial[3 - id] + budget * calls + turn._22;
}
