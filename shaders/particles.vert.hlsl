// One camera-facing quad for each instance.
#include "include/color.hlsli"
#include "include/math.hlsli"
#include "include/particle.hlsli"

StructuredBuffer<Particle> particles : register(t0, space0);

cbuffer Look : register(b0, space1)
{
    float4x4 viewProjection;
    float3 cameraRight;
    float radius;
    float3 cameraUp;
    uint youngColor;
    uint oldColor;
};

struct Output
{
    float2 offset : TEXCOORD0;
    nointerpolation float4 color : TEXCOORD1;
    float4 position : SV_Position;
};

Output main(uint vertex : SV_VertexID, uint instance : SV_InstanceID)
{
    Particle particle = particles[instance];

    Output output;
    output.offset = quadCorner(vertex) * 2.0 - 1.0;
    output.color = lerp(unpackColor(youngColor), unpackColor(oldColor), saturate(particle.age / max(particle.lifetime, 0.001)));
    float3 world = particle.position + (cameraRight * output.offset.x + cameraUp * output.offset.y) * radius;
    output.position = mul(viewProjection, float4(world, 1.0));
    return output;
}
