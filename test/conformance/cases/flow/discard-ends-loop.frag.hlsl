// Where a discard leaves a helper running, the helper must not stay in a loop that only the discard ends for it.
float4 main(float4 p : SV_Position) : SV_Target {
    float goal = p.x < 8 ? floor(p.x) : 0.5, t = 0;
    while (t != goal) {
        t += 1;
#ifdef PLAIN
        if (t > 10) break;
#else
        if (t > 10) discard;
#endif
    }
    // Whole quads go, so this is the same without the helpers.
    float slope = ddx_fine(p.x * p.x), u = 0;
    goal = p.y < 4 ? floor(p.y) : 0.5;
    while (u != goal) {
        u += 1;
#ifdef PLAIN
        if (u > 10) break;
#else
        if (u > 10) discard;
#endif
    }
#ifdef PLAIN
    if (t > 10 || u > 10) discard;
#endif
    return float4(t, u, slope, 1);
}
