#define COUNT 1
#define COUNT 2 // warning: macro-redefined
#warning slow path // warning: warning-directive
#pragma message("built for tests") // warning: pragma-message

float4 main() : SV_Target { return 0; }
