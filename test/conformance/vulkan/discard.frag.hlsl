// A discarded pixel gives its neighbours their derivatives and writes nothing. A whole quad of them stops: the index
// is out of range for the quads on the right.
Texture2D images[2] : register(t0);
SamplerState smooth : register(s2);
RWStructuredBuffer<uint> counts : register(u3);

float4 main(float4 p : SV_Position) : SV_Target {
    uint2 pixel = uint2(p.xy);
    if (pixel.x >= 8 || (pixel.x + pixel.y) % 3 == 0) discard;
    InterlockedAdd(counts[pixel.y], pixel.x);
    return images[NonUniformResourceIndex(pixel.x / 8 * 100000)].Sample(smooth, p.xy * p.xy / 64) + ddx_fine(p.x * p.x);
}
