Texture2D<float4> color : register(t0, space2);
SamplerState colorSampler : register(s0, space2);
Texture2DArray<float> shadows : register(t1, space2);
SamplerComparisonState shadowSampler : register(s1, space2);
TextureCube<float4> sky : register(t2, space2);
SamplerState skySampler : register(s2, space2);
Texture3D<int4> volume : register(t3, space2);
Texture1DArray<uint2> strips : register(t4, space2);
Buffer<float4> palette : register(t5, space2);

struct Output { float4 sampled : SV_Target0; float4 gathered : SV_Target1; float4 loaded : SV_Target2; uint4 sizes : SV_Target3; };

Output main(float3 uv : TEXCOORD0, float4 position : SV_Position) {
  int2 pixel = int2(position.xy) & 3;
  Output output;
  output.sampled = color.SampleLevel(colorSampler, uv.xy, 1, int2(-8, 7))
    + color.SampleGrad(colorSampler, uv.yx, float2(0.01, 0), float2(0, 0.02)) + sky.SampleLevel(skySampler, uv, 0);
  output.gathered = color.GatherBlue(colorSampler, uv.xy, pixel) + color.GatherGreen(colorSampler, uv.xy, int2(1, -1))
    + shadows.SampleCmpLevelZero(shadowSampler, float3(uv.xy, 1), uv.z);
  output.loaded = palette[pixel.x] + (volume.Load(int4(pixel, 1, 1)) & 255) + (strips.Load(int3(pixel.x, 2, 1)).yxyx & 15);
  uint width, height, layers, levels, count;
  shadows.GetDimensions(1, width, height, layers, levels);
  palette.GetDimensions(count);
  output.sizes = uint4(width * 256 + height, layers, levels, count);
  return output;
}
