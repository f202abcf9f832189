// A discarded pixel runs all the rounds of a loop whose bound is one side of `&&` or `||`, so its neighbours keep their derivatives.
Texture2D image : register(t0, space2);
SamplerState smooth : register(s0, space2);

bool is_above(float x, int i) { return image.SampleLevel(smooth, i / 128.0, 0).x > x; }

float4 main(float4 p : SV_Position) : SV_Target {
    uint2 pixel = uint2(p.xy);
    bool is_gone = (pixel.x + pixel.y) % 3 == 0;
#ifndef PLAIN
    if (is_gone) discard;
#endif
    float4 sum = 0;
    int i, j = 0, k = 0, l = 0;
    for (i = 0; i < 100 && is_above(-1e9, i); i++) sum.x += p.x;
    do sum.y += 2 * p.x; while (is_above(-1e9, j) && ++j < 100);
    for (;;) {
        sum.z += 3 * p.x;
        if (is_above(1e9, k) || ++k >= 100) break;
    }
    while (is_above(-1e9, l) && is_above(-1e8, l) && l++ < 100) sum.w += 4 * p.x;
    float4 color = ddx_fine(sum) / 512;
#ifdef PLAIN
    if (is_gone) discard;
#endif
    return color;
}
