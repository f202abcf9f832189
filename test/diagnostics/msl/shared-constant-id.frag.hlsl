// options: targets=msl
[[vk::constant_id(1)]] const float a = 1;
[[vk::constant_id(1)]] const float b = 2;
float4 main() : SV_Target { return a + b; } // error: unsupported
