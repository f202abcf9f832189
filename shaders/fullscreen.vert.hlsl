// One triangle that covers the screen, for the post-processing passes.
float4 main(uint vertex : SV_VertexID, out float2 uv : TEXCOORD0) : SV_Position
{
    uv = float2(vertex == 1, vertex == 2) * 2.0;
    return float4(uv * float2(2.0, -2.0) + float2(-1.0, 1.0), 0.0, 1.0);
}
