// options: enable16BitTypes
struct Packed { half3 normal; uint16_t id; int16_t2 cell; half2x2 turn; float wide; };
cbuffer Settings { half first; half second; uint16_t3 sizes; Packed packed; half list[3]; uint16_t2x2 cells; half after; half2x1 thin; half last; };
RWStructuredBuffer<Packed> results;
groupshared uint total;

[numthreads(8, 4, 2)]
void main(uint index : SV_GroupIndex) {
    InterlockedAdd(total, index);
    GroupMemoryBarrierWithGroupSync();
    results[index].wide = second + packed.turn[1].x + list[index] + total;
}
