RWStructuredBuffer<uint> counts : register(u0, space2); // warning: sdl-unsupported-resource

float4 main(float4 p : SV_Position) : SV_Target {
    float r = 0;
    [flatten] if (p.x > 4) { // warning: branch-not-flattened
        uint before;
        InterlockedAdd(counts[0], 1, before);
        r = ddx(p.x * before);
    }
    [flatten] if (p.y > 4) {
        InterlockedAdd(counts[1], 1);
        r += ddx(p.x * p.y);
    }
    return r;
}
