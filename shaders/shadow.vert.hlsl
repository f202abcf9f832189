#include "include/skinning.hlsli"

StructuredBuffer<Joint> joints : register(t0, space0);

cbuffer Caster : register(b0, space1)
{
    float4x4 modelToShadow;
    uint firstJoint;
};

float4 main(
    float3 position : TEXCOORD0,
    float2 uv : TEXCOORD1,
    uint4 jointIndices : TEXCOORD2,
    float4 jointWeights : TEXCOORD3,
    out float2 cutoutUv : TEXCOORD0) : SV_Position
{
    cutoutUv = uv;
    return mul(modelToShadow, mul(skinMatrix(joints, firstJoint, jointIndices, jointWeights), float4(position, 1.0)));
}
