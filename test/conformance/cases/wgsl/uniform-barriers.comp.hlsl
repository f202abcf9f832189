// Barriers under conditions that are the same for all threads, but are read from writable memory.
RWStructuredBuffer<uint> values : register(u0, space1);
groupshared uint rounds;
groupshared uint ring[8];

[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    if (id == 3) rounds = values[0] % 4 + 1;
    ring[id] = values[8 + id];
    GroupMemoryBarrierWithGroupSync();
    for (uint turn = 0; turn < rounds; turn++)
    {
        uint next = ring[(id + 1) % 8];
        GroupMemoryBarrierWithGroupSync();
        ring[id] = next * 3 + turn;
        GroupMemoryBarrierWithGroupSync();
    }
    if (values[1] % 2 == 0) return;
    GroupMemoryBarrierWithGroupSync();
    values[16 + id] = ring[7 - id];
}
