#include "shape.hlsli"

cbuffer View { float2 fieldSize; };

Fragment main(float2 position : POSITION, float2 corner : CORNER, float3 color : COLOR)
{
    Fragment result;
    result.position = float4((position / fieldSize * 2 - 1) * float2(1, -1), 0, 1);
    result.corner = corner;
    result.color = color;
    return result;
}
