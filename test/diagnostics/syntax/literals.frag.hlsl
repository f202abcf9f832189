static float a = 1f; // error: invalid-literal
static int b = 089; // error: invalid-literal
static uint64_t c = 18446744073709551616; // error: invalid-literal
static float d = 1e+; // error: invalid-literal
static uint16_t e; // error: needs-16bit-types
static string f = "open; // error: unterminated-string
;

float4 main() : SV_Target { return 0; }
