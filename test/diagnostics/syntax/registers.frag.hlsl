Texture2D a : register(x0); // error: invalid-register
Texture2D b : register(t1, 2); // error: invalid-register
cbuffer Constants { float c : packoffset(c0.q); }; // error: invalid-register

float4 main() : SV_Target { return 0; }
