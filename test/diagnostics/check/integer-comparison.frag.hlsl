Texture2D<uint> shadows;
SamplerComparisonState comparison;
float4 main(float2 uv : UV) : SV_Target {
  return shadows.SampleCmpLevelZero(comparison, uv, 0.5); // error: invalid-texel-type
}
