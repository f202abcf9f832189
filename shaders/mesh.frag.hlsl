// Metallic-roughness shading under a sun with cascaded shadows, point lights and a sky.
#include "include/brdf.hlsli"
#include "include/mesh.hlsli"

#define CASCADES 3

struct PointLight
{
    float3 position;
    float range;
    float3 color;
};

Texture2D<float4> albedoMap : register(t0, space2);
SamplerState albedoSampler : register(s0, space2);
Texture2D<float4> normalMap : register(t1, space2);
SamplerState normalSampler : register(s1, space2);
// Occlusion, roughness and metalness.
Texture2D<float4> materialMap : register(t2, space2);
SamplerState materialSampler : register(s2, space2);
TextureCube<float4> sky : register(t3, space2);
SamplerState skySampler : register(s3, space2);
Texture2DArray<float> shadowMap : register(t4, space2);
SamplerComparisonState shadowSampler : register(s4, space2);
StructuredBuffer<PointLight> pointLights : register(t5, space2);

cbuffer Scene : register(b0, space3)
{
    float4x4 worldToShadow[CASCADES];
    float3 cascadeEnds;
    float shadowTexelSize;
    float3 eye;
    uint pointLightCount;
    float3 toSun;
    float skyLevels;
    float3 sunColor;
};

cbuffer Material : register(b1, space3)
{
    float4 tint;
    float3 emission;
    float alphaCutoff;
};

float3 bumpedNormal(MeshVaryings input, bool isFront)
{
    float3 normal = normalize(isFront ? input.normal : -input.normal);
    float3 tangent = normalize(input.tangent.xyz);
    float3x3 toWorld = float3x3(tangent, cross(normal, tangent) * input.tangent.w, normal);
    return normalize(mul(normalMap.Sample(normalSampler, input.uv).xyz * 2.0 - 1.0, toWorld));
}

float sunlight(float3 position)
{
    uint cascade = dot(uint3(distance(position, eye) > cascadeEnds), 1);
    if (cascade == CASCADES)
        return 1.0;

    float3 shadow = mul(worldToShadow[cascade], float4(position, 1.0)).xyz;
    float2 uv = shadow.xy * float2(0.5, -0.5) + 0.5;
    float lit = 0.0;
    [unroll]
    for (int y = -1; y <= 1; y++)
    {
        [unroll]
        for (int x = -1; x <= 1; x++)
            lit += shadowMap.SampleCmpLevelZero(shadowSampler, float3(uv + float2(x, y) * shadowTexelSize, cascade), shadow.z);
    }
    return lit / 9.0;
}

float3 skyLight(Surface surface, float3 toEye)
{
    float3 diffuse = sky.SampleLevel(skySampler, surface.normal, skyLevels - 1.0).rgb;
    float3 mirrored = sky.SampleLevel(skySampler, reflect(-toEye, surface.normal), surface.roughness * skyLevels).rgb;
    float3 fresnel = schlickFresnel(lerp(0.04, surface.albedo, surface.metallic), saturate(dot(surface.normal, toEye)));
    return lerp(diffuse * surface.albedo * (1.0 - surface.metallic), mirrored, fresnel);
}

float4 main(MeshVaryings input, bool isFront : SV_IsFrontFace) : SV_Target0
{
    float4 albedo = albedoMap.Sample(albedoSampler, input.uv) * tint;
    float3 material = materialMap.Sample(materialSampler, input.uv).rgb;
    Surface surface = { albedo.rgb, bumpedNormal(input, isFront), material.b, material.g };
    clip(albedo.a - alphaCutoff);

    float3 toEye = normalize(eye - input.worldPosition);
    float3 color = emission + skyLight(surface, toEye) * material.r;
    color += reflectance(surface, toEye, toSun) * sunColor * sunlight(input.worldPosition);
    for (uint i = 0; i < min(pointLightCount, 64); i++)
    {
        PointLight light = pointLights[i];
        float3 toLight = light.position - input.worldPosition;
        float away = length(toLight);
        if (away >= light.range)
            continue;
        float falloff = square(1.0 - square(away / light.range)) / (1.0 + square(away));
        color += reflectance(surface, toEye, toLight / away) * light.color * falloff;
    }
    return float4(color, albedo.a);
}
