#pragma once

struct Random
{
    uint state;

    uint nextBits()
    {
        state = state * 1664525u + 1013904223u;
        uint mixed = (state ^ (state >> 15)) * 0x2c1b3c6du;
        return mixed ^ (mixed >> 13);
    }

    // From 0 up to, but not including, 1.
    float next()
    {
        return (nextBits() >> 8) / 16777216.0;
    }

    float3 inCube()
    {
        float x = next();
        float y = next();
        float z = next();
        return float3(x, y, z) * 2.0 - 1.0;
    }
};
