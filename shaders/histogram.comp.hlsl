// Counts the scene's pixels by brightness, for automatic exposure.
#include "include/color.hlsli"

#define BINS 64

Texture2D<float4> scene : register(t0, space0);
RWStructuredBuffer<uint> histogram : register(u0, space1);

cbuffer Range : register(b0, space2)
{
    uint2 size;
    float darkestStop;
    float binsPerStop;
};

groupshared uint counts[BINS];

[numthreads(8, 8, 1)]
void main(uint3 pixel : SV_DispatchThreadID, uint lane : SV_GroupIndex)
{
    counts[lane] = 0;
    GroupMemoryBarrierWithGroupSync();

    if (all(pixel.xy < size))
    {
        float stop = log2(max(luminance(scene[pixel.xy].rgb), 1e-5));
        InterlockedAdd(counts[uint(clamp((stop - darkestStop) * binsPerStop, 0, BINS - 1))], 1);
    }
    GroupMemoryBarrierWithGroupSync();

    InterlockedAdd(histogram[lane], counts[lane]);
}
