// Element -1 reads as zero, and must not take its neighbour with it.
StructuredBuffer<uint2> sums : register(t0, space0);
StructuredBuffer<uint> words : register(t1, space0);
RWStructuredBuffer<uint2> counts : register(u0, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    counts[id] = uint2(sums[id - 1].y + sums[id].y, words[id - 1] + words[id]);
}
