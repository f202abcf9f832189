// Halves the scene and keeps what is bright.
#include "include/color.hlsli"

Texture2D<float4> scene : register(t0, space2);
SamplerState sceneSampler : register(s0, space2);

cbuffer Bloom : register(b0, space3)
{
    float threshold;
};

float4 main(float2 uv : TEXCOORD0) : SV_Target0
{
    float2 size;
    scene.GetDimensions(size.x, size.y);

    // Weighting each tap by its darkness stops single bright pixels from flickering.
    float4 sum = 0.0;
    [unroll]
    for (uint i = 0; i < 4; i++)
    {
        float3 tap = max(scene.Sample(sceneSampler, uv + (float2(i & 1, i >> 1) * 2.0 - 1.0) / size).rgb, 0.0);
        sum += float4(tap, 1.0) / (1.0 + luminance(tap));
    }
    float3 color = sum.rgb / sum.a;
    return float4(color * saturate(luminance(color) - threshold), 1.0);
}
