// [flatten] keeps derivatives defined beside returns, breaks, writes, calls, loops and inner branches.
Texture2D image : register(t0, space2);
SamplerState smooth : register(s0, space2);
RWStructuredBuffer<float> written : register(u1, space2);
cbuffer Settings : register(b0, space3) { uint4 counts; };

float slope(float x) { return ddx_fine(x * x); }

float either(bool odd, float x) {
#ifdef PLAIN
    float a = slope(x), b = slope(x + 1);
    return odd ? a : b;
#else
    [flatten] if (odd) return slope(x); else return slope(x + 1);
#endif
}

float sum(float x) {
    float total = 0;
    for (uint i = 0; i < (counts.x & 3) + 1; i++) total += slope(x + i);
    return total;
}

float4 main(float4 p : SV_Position) : SV_Target {
    bool odd = (uint)p.x & 1;
    uint pixel = (uint)p.y % 4 * 16 + (uint)p.x;
    float2 uv = p.xy * p.xy / 64;
    float4 r = float4(either(odd, p.x), 0, 0, 0);
#ifdef PLAIN
    float a = slope(p.x + 2), b = sum(p.x), c = slope(p.x + 3);
    float4 texel = image.Sample(smooth, uv);
    if (odd) {
        if (p.y < 4) written[pixel] = a;
        r.y = b;
        r += texel;
    } else if (p.y < 2) written[pixel] = c;
    float d = slope(p.x + 4);
    if (odd) r.w += d;
#else
    [flatten] if (odd) {
        float a = slope(p.x + 2);
        if (p.y < 4) written[pixel] = a;
        r.y = sum(p.x);
        r += image.Sample(smooth, uv);
    } else if (p.y < 2) written[pixel] = slope(p.x + 3);
    do {
        [flatten] if (odd) r.w += slope(p.x + 4); else break;
    } while (false);
#endif
    return r;
}
