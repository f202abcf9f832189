// A discarded fragment writes nothing more.
RWStructuredBuffer<float> values : register(u0, space2);
RWStructuredBuffer<uint> counts : register(u1, space2);

float3 main(float4 position : SV_Position, float3 color : TEXCOORD0) : SV_Target {
    uint2 pixel = uint2(position.xy);
    if ((pixel.x + pixel.y) % 3 == 0) discard;
    if (pixel.y < 4) values[pixel.y * 16 + pixel.x] = color.r;
    InterlockedAdd(counts[pixel.y], pixel.x);
    return color;
}
