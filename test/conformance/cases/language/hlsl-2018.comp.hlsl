// options: hlslVersion=2018
StructuredBuffer<int4> input : register(t0, space0);
RWStructuredBuffer<int4> output : register(u0, space1);

struct Pair { int a, b; };
struct Twin { int x, y; };
static int calls;
bool count(bool value) { calls++; return value; }

[numthreads(1, 1, 1)]
void main()
{
    int4 v = input[0];
    output[0] = v > 0 ? v : -1;
    output[1] = (v & 1) && (v & 2) || !v;
    bool either = count(true) || count(false);
    int chosen = v.x > 0 ? count(true) : count(false);
    for (int i = 0; i < (v.y & 3); i++) {}
    int first = i;
    for (int i = 5; i < 7; i++) {}
    Pair pair = { v.zw };
    Twin twin = pair;
    output[2] = int4(calls + either + chosen, first, i, twin.y);
}
