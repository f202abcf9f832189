#define TWICE(x, x) x // error: invalid-macro
#define QUOTE(x) #y // error: invalid-macro
#define ADD(a, b) (a + b)
#define JOIN(a, b) a##b
static int sum = ADD(1); // error: macro-arguments
static int joined = JOIN(1, +); // error: invalid-paste

float4 main() : SV_Target { return 0; }
