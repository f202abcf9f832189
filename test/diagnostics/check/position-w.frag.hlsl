float4 main(float4 position : SV_Position, float4 color : TEXCOORD0) : SV_Target
{
    float4 copy = position;
    color *= position.z * color.w;
    return color * copy.w; // warning: position-w
}
