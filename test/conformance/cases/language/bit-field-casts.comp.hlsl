// A cast between a scalar and bit-fields moves their whole word.
struct Color { uint red : 8; uint green : 8; uint blue : 16; };
struct Halves { uint low : 16; uint high : 16; };
struct Mixed { uint a : 4; uint b : 4; float c; int d : 3; };
static const Color ORANGE = { 255, 128, 1 };

RWStructuredBuffer<uint> words : register(u0, space1);

[numthreads(1, 1, 1)]
void main()
{
    Color color = (Color)words[0];
    words[1] = color.green + color.blue;
    color.red = 7;
    words[2] = (uint)color;
    words[3] = ((Halves)color).low;
    Mixed mixed = (Mixed)0x35;
    words[4] = mixed.b + mixed.c + mixed.d + (uint)mixed;
    static const uint packed = (uint)ORANGE;
    words[5] = packed;
}
