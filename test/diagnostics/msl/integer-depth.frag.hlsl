// options: targets=msl bindings=unchecked
Texture2D<uint> shadows; // error: unsupported
SamplerComparisonState comparison;
float4 main(float2 uv : UV) : SV_Target { return shadows.GatherCmp(comparison, uv, 0.5); }
