// Outlined text from a signed distance field. It follows sprite.vert.
Texture2D<float> distances : register(t0, space2);
SamplerState distanceSampler : register(s0, space2);

cbuffer Style : register(b0, space3)
{
    float4 outlineColor;
    float outlineWidth;
};

float4 main(float2 uv : TEXCOORD0, float4 color : TEXCOORD1) : SV_Target0
{
    float inside = distances.Sample(distanceSampler, uv) - 0.5;
    float pixel = max(fwidth(inside), 0.001);
    float4 result = lerp(outlineColor, color, smoothstep(-pixel, pixel, inside));
    result.a *= smoothstep(-pixel, pixel, inside + outlineWidth);
    return result;
}
