// options: targets=spirv,dxil,dxbc,hlsl,msl
// Discards in a loop's step, in a switch and in nested loops, each with a derivative still to come.
// WGSL is left out: SwiftShader lets a pixel write after it was discarded inside a loop.
RWStructuredBuffer<uint> counts : register(u0, space2);

static bool is_gone = false;

void drop(bool condition) {
#ifdef PLAIN
    is_gone = is_gone || condition;
#else
    if (condition) discard;
#endif
}

float4 main(float4 p : SV_Position) : SV_Target {
    uint2 pixel = uint2(p.xy);
    float4 r = 0;
    for (uint i = 0; i != 3; drop(pixel.x == i++)) {
        if (pixel.y >= 6) continue;
        r.x += ddx_fine(p.x * p.x * i);
    }
    switch (pixel.x) {
    case 5: drop(pixel.y == 1); break;
    case 6: drop(true);
    default: r.y = 1;
    }
    for (float a = 1; a < 9; a *= 3)
        for (uint b = 0; b < 2; b++) {
            drop(pixel.x == 9 + b && pixel.y == a);
            r.z += ddy_fine(p.y * p.y * a);
        }
    uint before = 0;
    if (!is_gone && pixel.y < 4) InterlockedAdd(counts[pixel.y * 16 + pixel.x], 3, before);
    r.w = ddx_fine(p.x * p.y) + before % 8;
    if (is_gone) discard;
    return r;
}
