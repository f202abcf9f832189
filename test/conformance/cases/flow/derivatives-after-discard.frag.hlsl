// A discarded pixel still gives its neighbours their derivatives, but writes nothing, and leaves by any return.
Texture2D image : register(t0, space2);
SamplerState smooth : register(s0, space2);
RWStructuredBuffer<float> values : register(u1, space2);
RWStructuredBuffer<uint> counts : register(u2, space2);

float4 main(float4 p : SV_Position) : SV_Target {
    uint2 pixel = uint2(p.xy);
    bool is_gone = (pixel.x + pixel.y) % 3 == 0;
#ifndef PLAIN
    if (is_gone) discard;
#endif
    float x = p.x;
    // It is not known to end, and the helper needs its result.
    while (x < 20) x *= 2;
#ifdef PLAIN
    if (!is_gone)
#endif
    {
        if (pixel.y < 4) values[pixel.y * 16 + pixel.x] = x;
        InterlockedAdd(counts[pixel.y], pixel.x);
    }
    float4 color = 1;
    if (pixel.y >= 6) {
#ifdef PLAIN
        if (is_gone) discard;
#endif
        return color;
    }
    color = image.Sample(smooth, p.xy * p.xy / 64) + ddx_fine(x * x);
#ifdef PLAIN
    if (is_gone) discard;
#endif
    return color;
}
