cbuffer Look : register(b0, space3) { float strength = 2; }; // warning: ignored-initializer

float positive(float a)
{
    if (a > 0) return a;
} // warning: missing-return

// Out of scope, but nothing calls it.
[maxvertexcount(1)]
void expand(point float4 corner[1] : SV_Position, inout PointStream<float4> stream) { stream.Append(corner[0]); }

float4 main(float4 color : TEXCOORD0) : SV_Target
{
    float3 rgb = color; // warning: implicit-truncation
    [vectorize] for (int i = 0; i < 2; i++) rgb *= strength; // warning: ignored-attribute
    return float4(rgb, positive(color.a));
}
