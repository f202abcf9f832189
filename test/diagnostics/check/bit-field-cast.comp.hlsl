struct Color { uint red : 16; uint green : 16; };
struct Pair { Color first; Color second; };
RWStructuredBuffer<Pair> pairs : register(u0, space1);
RWStructuredBuffer<uint2> words : register(u1, space1);

[numthreads(1, 1, 1)]
void main()
{
    words[0] = (uint2)pairs[0]; // error: unsupported
}
