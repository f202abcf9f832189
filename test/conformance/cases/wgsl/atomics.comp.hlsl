// Atomics on members, components and raw words, beside plain accesses of the same memory.
struct Totals { int lowest; uint2 counts; float untouched; uint owner; };
RWStructuredBuffer<Totals> totals : register(u0, space1);
RWByteAddressBuffer words : register(u1, space1);
RWStructuredBuffer<int4> seen : register(u2, space1);
groupshared Totals local;
groupshared uint bins[4];

[numthreads(16, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    if (id == 0) local = totals[0];
    if (id < 4) bins[id] = 0;
    GroupMemoryBarrierWithGroupSync();
    InterlockedMin(local.lowest, 5 - int(id));
    InterlockedAdd(local.counts.y, id);
    InterlockedXor(bins[id % 4], id * 37);
    InterlockedMax(totals[1].lowest, int(id) - 20);
    InterlockedOr(totals[2].counts.x, 1u << id);
    words.InterlockedAdd(8, id);
    words.InterlockedMin(4, 3 - int(id));
    words.InterlockedMax(12, int(id) - 8);

    uint found, missed;
    uint owner = totals[id + 4].owner;
    InterlockedCompareExchange(totals[id + 4].owner, owner + 1, 7, missed);
    InterlockedCompareExchange(totals[id + 4].owner, owner, id, found);
    GroupMemoryBarrierWithGroupSync();
    if (id == 0) totals[3] = local;
    seen[id] = int4(found, missed, bins[id % 4], words.Load(16 + 4 * id));
}
