// options: targets=wgsl
void main([[vk::location(0)]] out float4 a : SV_Target0, [[vk::location(0), vk::index(1)]] out uint4 b : SV_Target1) { a = b = 1; } // error: unsupported
