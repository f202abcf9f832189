// A horizontal Gaussian blur that writes its result transposed: running it twice blurs both ways.
#define GROUP 64
#define RADIUS 4

Texture2D<float4> source : register(t0, space0);
[[vk::image_format("rgba16f")]]
RWTexture2D<float4> transposed : register(u0, space1);

static const float weights[RADIUS + 1] = { 0.2042, 0.1802, 0.1238, 0.0663, 0.0276 };

groupshared float3 row[GROUP + 2 * RADIUS];

[numthreads(GROUP, 1, 1)]
void main(uint3 pixel : SV_DispatchThreadID, uint3 group : SV_GroupID, uint lane : SV_GroupIndex)
{
    uint width, height;
    source.GetDimensions(width, height);
    for (uint i = lane; i < GROUP + 2 * RADIUS; i += GROUP)
    {
        int x = clamp(int(group.x * GROUP + i) - RADIUS, 0, int(width) - 1);
        row[i] = source[uint2(x, pixel.y)].rgb;
    }
    GroupMemoryBarrierWithGroupSync();

    float3 sum = 0.0;
    [unroll]
    for (int offset = -RADIUS; offset <= RADIUS; offset++)
        sum += row[lane + RADIUS + offset] * weights[abs(offset)];
    if (pixel.x < width)
        transposed[pixel.yx] = float4(sum, 1.0);
}
