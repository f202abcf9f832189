// options: targets=wgsl bindings=unchecked
cbuffer Tint : register(b0, space4) { float4 tint; }; // warning: webgpu-limit
float4 main() : SV_Target { return tint; }
