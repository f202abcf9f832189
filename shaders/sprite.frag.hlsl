Texture2D<float4> atlas : register(t0, space2);
SamplerState atlasSampler : register(s0, space2);

float4 main(float2 uv : TEXCOORD0, float4 color : TEXCOORD1) : SV_Target0
{
    return atlas.Sample(atlasSampler, uv) * color;
}
