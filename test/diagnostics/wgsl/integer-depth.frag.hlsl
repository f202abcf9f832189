// options: targets=wgsl bindings=unchecked
Texture2D<uint> shadows;
SamplerComparisonState comparison;
uint4 main(float2 uv : UV) : SV_Target { return shadows.GatherCmp(comparison, uv, 0.5); } // error: unsupported
