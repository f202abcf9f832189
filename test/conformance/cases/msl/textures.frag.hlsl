// Layers are rounded, and a depth texture gives one number.
Texture2DArray layers : register(t0, space2);
Texture2D<float> shadow : register(t1, space2);
Texture3D volume : register(t2, space2);
Texture2D<int2> numbers : register(t3, space2);
SamplerState plain : register(s0, space2);
SamplerComparisonState compare : register(s1, space2);

struct Output { float4 a : SV_Target0; float4 b : SV_Target1; int2 c : SV_Target2; };

Output main(float3 at : TEXCOORD0, float4 position : SV_Position) {
    Output output;
    float layer = floor(position.x) / 2 - 2;
    output.a = layers.SampleLevel(plain, float3(at.xy, layer), 1.5, int2(1, -2)) + layers.GatherBlue(plain, float3(at.yx, layer));
    output.b = shadow.SampleCmpLevelZero(compare, at.xy, at.z) + shadow.Load(int3(position.xy, 1) / 2) + volume.SampleLevel(plain, at, 0);
    uint width, height, levels;
    numbers.GetDimensions(1, width, height, levels);
    output.c = numbers.Load(int3(position.xy, 0), int2(2, 1)) + int2(width * levels, height);
    return output;
}
