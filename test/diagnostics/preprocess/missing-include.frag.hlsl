#include "no-such-file.hlsli" // error: include-not-found

float4 main() : SV_Target { return 0; }
