// A soft disc, with premultiplied alpha.
float4 main(float2 offset : TEXCOORD0, nointerpolation float4 color : TEXCOORD1) : SV_Target0
{
    float alpha = color.a * saturate(1.0 - dot(offset, offset));
    return float4(color.rgb * alpha, alpha);
}
