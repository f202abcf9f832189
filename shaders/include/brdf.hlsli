#pragma once
#include "math.hlsli"

struct Surface
{
    float3 albedo;
    float3 normal;
    float metallic;
    float roughness;
};

float ggxDistribution(float nDotH, float alpha)
{
    return square(alpha) / (PI * square(square(nDotH) * (square(alpha) - 1.0) + 1.0));
}

float smithVisibility(float nDotV, float nDotL, float alpha)
{
    float view = nDotL * lerp(nDotV, 1.0, alpha);
    float light = nDotV * lerp(nDotL, 1.0, alpha);
    return 0.5 / max(view + light, 1e-4);
}

float3 schlickFresnel(float3 headOn, float cosine)
{
    float grazing = 1.0 - cosine;
    return lerp(headOn, 1.0, square(square(grazing)) * grazing);
}

// The share of the light from `toLight` that leaves towards `toEye`.
float3 reflectance(Surface surface, float3 toEye, float3 toLight)
{
    float3 halfway = normalize(toEye + toLight);
    float nDotL = saturate(dot(surface.normal, toLight));
    float nDotV = saturate(dot(surface.normal, toEye));
    float alpha = max(square(surface.roughness), 0.01);

    float3 fresnel = schlickFresnel(lerp(0.04, surface.albedo, surface.metallic), saturate(dot(halfway, toEye)));
    float3 specular = fresnel * ggxDistribution(saturate(dot(surface.normal, halfway)), alpha) * smithVisibility(nDotV, nDotL, alpha);
    float3 diffuse = (1.0 - fresnel) * (1.0 - surface.metallic) * surface.albedo / PI;
    return (diffuse + specular) * nDotL;
}
