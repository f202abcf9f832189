// options: targets=spirv
Texture2D image : register(t0, space2);
SamplerState smooth : register(s0, space2);

float4 main(
    float2 at : AT,
    uint primitive : SV_PrimitiveID // warning: beyond-baseline
) : SV_Target {
    float4 sum = WaveActiveSum(at.x) + image.Gather(smooth, at, int2(1, 0));
    return sum + image.Gather(smooth, at, int2(primitive, 0)); // warning: beyond-baseline
}
