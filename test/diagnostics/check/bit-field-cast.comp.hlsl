struct Color { uint red : 8; uint green : 8; };
struct Mixed {
    int low : 4;
    uint high : 4; // warning: mixed-bit-fields
};
struct Local { int low : 4; uint high : 4; };
struct Apart { int low : 30; uint high : 4; };
RWStructuredBuffer<uint> words : register(u0, space1);
RWStructuredBuffer<Mixed> mixed : register(u1, space1);
RWStructuredBuffer<Apart> apart : register(u2, space1);
cbuffer Settings : register(b0, space2) {
    groupshared uint total; // warning: groupshared-in-buffer
};

[numthreads(1, 1, 1)]
void main()
{
    Local cleared = (Local)0;
    Color color = (Color)words[0]; // warning: bit-field-cast
    words[1] = (uint)color; // warning: bit-field-cast
    words[2] = cleared.high + mixed[0].high + apart[0].high + total;
}
