#include "include/color.hlsli"

Texture2D<float4> scene : register(t0, space2);
SamplerState sceneSampler : register(s0, space2);
Texture2D<float4> bloom : register(t1, space2);
SamplerState bloomSampler : register(s1, space2);

enum Curve
{
    Clip,
    Reinhard,
    Exponential,
};

cbuffer Grading : register(b0, space3)
{
    float exposure;
    float bloomStrength;
    float vignette;
    uint curve;
};

float3 compress(float3 color)
{
    switch (curve)
    {
    case Reinhard:
        return color / (1.0 + luminance(color));
    case Exponential:
        return 1.0 - exp(-color);
    default:
        return color;
    }
}

float4 main(float2 uv : TEXCOORD0) : SV_Target0
{
    float3 color = scene.Sample(sceneSampler, uv).rgb + bloom.Sample(bloomSampler, uv).rgb * bloomStrength;
    float2 fromCentre = uv - 0.5;
    color *= exposure * saturate(1.0 - vignette * dot(fromCentre, fromCentre));
    return float4(linearToSrgb(saturate(compress(max(color, 0.0)))), 1.0);
}
