// o = 5 7 6 15 -1 -1 2 4 31 63.
// A cast converts each bit-field on its own, and a width may be a template's parameter. DXC does neither.
RWStructuredBuffer<int> o : register(u0, space1);
struct Bytes { uint a : 8; uint b : 8; uint c : 8; };
struct Words { int a; float b; };
struct Two { Bytes first; int last : 4; };
template <uint N> struct Key { uint low : N; uint middle : N + 1; uint high : (31 - 2 * N); };

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    Bytes bytes = { 5 + zero, 6, 7 };
    o[0] = (uint)bytes;
    o[1] = ((uint3)bytes).z;
    o[2] = ((Words)bytes).b;
    Two two = (Two)(0x10f + zero);
    o[3] = two.first.c;
    o[4] = two.last;
    o[5] = ((int4)two).w;
    bytes = (Bytes)uint3(1, 0x102, 3);
    o[6] = bytes.b;
    Key<5> key = (Key<5>)255;
    o[7] = sizeof(key);
    o[8] = key.low;
    o[9] = key.middle;
}
