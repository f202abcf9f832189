#pragma once

float luminance(float3 color)
{
    return dot(color, float3(0.2126, 0.7152, 0.0722));
}

float3 linearToSrgb(float3 color)
{
    float3 curved = 1.055 * pow(max(color, 0.0), 1.0 / 2.4) - 0.055;
    return select(color <= 0.0031308, color * 12.92, curved);
}

// Red is in the low byte.
float4 unpackColor(uint packed)
{
    return float4((packed >> uint4(0, 8, 16, 24)) & 0xff) / 255.0;
}
