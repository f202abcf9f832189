#error "unsupported platform" // error: error-directive
#inculde "common.hlsli" // error: invalid-directive
#pragma pack_matrix(diagonal) // error: invalid-directive
#if 1 + // error: invalid-condition
#endif
#if 1 / 0 // error: invalid-condition
#endif

float4 main() : SV_Target { return 0; }
