#pragma once

static const float PI = 3.14159265;

template <typename T>
T square(T value)
{
    return value * value;
}

float2 rotate(float2 position, float angle)
{
    float s, c;
    sincos(angle, s, c);
    return mul(float2x2(c, -s, s, c), position);
}

// The corner, from (0, 0) to (1, 1), of a vertex in a list of quads that have six vertices each.
float2 quadCorner(uint vertex)
{
    static const uint corners[6] = { 0, 1, 2, 3, 2, 1 };
    uint corner = corners[vertex % 6];
    return float2(corner & 1, corner >> 1);
}
