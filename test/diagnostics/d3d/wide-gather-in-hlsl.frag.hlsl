// options: targets=hlsl bindings=unchecked
Texture2D<uint64_t> ids;
SamplerState nearest;
float4 main(float2 uv : UV) : SV_Target { return ids.Gather(nearest, uv); } // error: unsupported-by-target
