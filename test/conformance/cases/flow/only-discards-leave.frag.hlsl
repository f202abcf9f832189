// options: dxcDxilDiffers
// Loops that only a discard leaves, which have crashed Adreno's compiler. DXC's DXIL never ends on them.
float4 main(float4 p : SV_Position) : SV_Target {
    int a = p.x, b = p.y;
    if (p.y < 2) {
        while (true) {
            if (a == b) discard;
            else { ++a; discard; }
        }
    } else if (p.y < 4) {
        for (;;) if (++a > 20) discard;
    } else if (p.y < 6) {
        for (int i = 0; i < a; i++) {
            if (i == b) discard;
            else { ++b; discard; }
        }
    }
    return p;
}
