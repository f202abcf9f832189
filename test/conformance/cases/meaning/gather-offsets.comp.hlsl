// With four offsets, each value is that of a whole gather at its own offset.
Texture2D<float4> image : register(t0);
SamplerState bilinear : register(s0);
RWStructuredBuffer<float4> o : register(u0, space1);

#define GATHER(...) image.GatherGreen(bilinear, 0.4, __VA_ARGS__)

[numthreads(1, 1, 1)]
void main()
{
#ifdef PLAIN
    o[0] = float4(GATHER(int2(0, 0)).x, GATHER(int2(1, 0)).y, GATHER(int2(-1, 1)).z, GATHER(int2(0, 2)).w);
#else
    o[0] = GATHER(int2(0, 0), int2(1, 0), int2(-1, 1), int2(0, 2));
#endif
}
