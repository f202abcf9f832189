// Only depth is drawn; this cuts the holes in leaves and fences.
Texture2D<float4> albedoMap : register(t0, space2);
SamplerState albedoSampler : register(s0, space2);

void main(float2 uv : TEXCOORD0)
{
    if (albedoMap.Sample(albedoSampler, uv).a < 0.5)
        discard;
}
