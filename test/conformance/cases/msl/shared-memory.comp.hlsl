// Matrices and single components in shared memory, and an exchange that must not fail by chance.
groupshared float3x2 matrices[16];
groupshared uint4 lanes[4];
groupshared int owner;
StructuredBuffer<float2> source : register(t0, space0);
RWStructuredBuffer<float4> results : register(u0, space1);
globallycoherent RWStructuredBuffer<float2x2> coherent : register(u1, space1);

[numthreads(16, 1, 1)]
void main(uint id : SV_GroupIndex) {
    matrices[id] = float3x2(source[id], source[id + 1], source[id + 2]);
    lanes[id / 4][id % 4] = id * id;
    if (id == 0) owner = -1;
    GroupMemoryBarrierWithGroupSync();
    int old = 0;
    if (id == 11) InterlockedCompareExchange(owner, -1, 40, old);
    InterlockedXor(lanes[id % 4].y, id);
    GroupMemoryBarrierWithGroupSync();
    results[id] = float4(mul(matrices[15 - id], source[id]), lanes[id % 4][id / 4] + owner + old);
    coherent[id] = mul(coherent[id], (float2x2)matrices[id ^ 9]);
}
