#pragma once

struct Joint
{
    float4x4 transform;
};

float4x4 skinMatrix(StructuredBuffer<Joint> joints, uint firstJoint, uint4 indices, float4 weights)
{
    float4x4 blended = 0;
    [unroll]
    for (int i = 0; i < 4; i++)
        blended += joints[firstJoint + indices[i]].transform * weights[i];
    return blended;
}
