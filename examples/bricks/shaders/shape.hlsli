struct Fragment
{
    float4 position : SV_Position;
    float2 corner : CORNER;
    float3 color : COLOR;
};
