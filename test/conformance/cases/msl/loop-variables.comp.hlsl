// options: dxcDxilDiffers
// libvkd3d-shader sets the phis of DXC's DXIL one after another, which spoils this loop.
// Loop variables that trade places, and loads that must not move past stores.
RWStructuredBuffer<uint4> data : register(u0, space1);
RWStructuredBuffer<uint> log : register(u1, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
    uint4 start = data[id];
    uint a = start.x, b = start.y + 10, c = start.z + 20;
    for (uint i = 0; i < start.w % 5 + 2; i++) {
        uint old = a;
        a = b;
        b = c;
        c = old;
        if ((a + i) % 3 == 0) continue;
        a += b;
    }

    uint previous = 0, sum = 0, n = 0;
    for (; n < 6; log[8 * id + n] = sum, previous = n++) {
        switch ((n + start.x) % 4) {
            case 0: continue;
            case 1: sum += previous; break;
            default: if (sum > 9) continue; sum += 3;
        }
        if (sum == start.y + 7) break;
    }

    uint before = data[id].x;
    data[id].x = a + sum;
    data[id].y = before + b;
    data[id].zw = uint2(c + previous, n);
}
