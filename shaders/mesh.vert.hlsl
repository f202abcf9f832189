// Define SKINNED as 0 for rigid meshes.
#include "include/mesh.hlsli"
#include "include/skinning.hlsli"

#ifndef SKINNED
#define SKINNED 1
#endif

cbuffer Camera : register(b0, space1)
{
    float4x4 viewProjection;
};

cbuffer Model : register(b1, space1)
{
    float4x4 modelToWorld;
    uint firstJoint;
};

#if SKINNED
StructuredBuffer<Joint> joints : register(t0, space0);
#endif

struct Vertex
{
    float3 position : TEXCOORD0;
    float3 normal : TEXCOORD1;
    float4 tangent : TEXCOORD2;
    float2 uv : TEXCOORD3;
#if SKINNED
    uint4 jointIndices : TEXCOORD4;
    float4 jointWeights : TEXCOORD5;
#endif
};

MeshVaryings main(Vertex vertex)
{
    float4x4 toWorld = modelToWorld;
#if SKINNED
    toWorld = mul(toWorld, skinMatrix(joints, firstJoint, vertex.jointIndices, vertex.jointWeights));
#endif
    float4 world = mul(toWorld, float4(vertex.position, 1.0));

    MeshVaryings output;
    output.worldPosition = world.xyz;
    output.normal = normalize(mul((float3x3)toWorld, vertex.normal));
    output.tangent = float4(normalize(mul((float3x3)toWorld, vertex.tangent.xyz)), vertex.tangent.w);
    output.uv = vertex.uv;
    output.position = mul(viewProjection, world);
    return output;
}
