// Draws a batch of sprites with no vertex buffer: six vertices for each element of `sprites`.
#include "include/math.hlsli"

struct Sprite
{
    float3 position;
    float rotation;
    float2 size;
    float2 pivot;
    float4 uvRectangle;
    float4 color;
};

StructuredBuffer<Sprite> sprites : register(t0, space0);

cbuffer Camera : register(b0, space1)
{
    float4x4 viewProjection;
};

struct Output
{
    float2 uv : TEXCOORD0;
    float4 color : TEXCOORD1;
    float4 position : SV_Position;
};

Output main(uint vertex : SV_VertexID)
{
    Sprite sprite = sprites[vertex / 6];
    float2 corner = quadCorner(vertex);
    float2 offset = rotate((corner - sprite.pivot) * sprite.size, sprite.rotation);

    Output output;
    output.uv = sprite.uvRectangle.xy + corner * sprite.uvRectangle.zw;
    output.color = sprite.color;
    output.position = mul(viewProjection, float4(sprite.position + float3(offset, 0.0), 1.0));
    return output;
}
