// o = 7 0 25 3 41 15 16 45. Returns from a switch, from a loop in it, and from a switch in that.
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(8, 1, 1)] void main(uint i : SV_GroupIndex) {
    o[i] = 0;
    switch (i) {
    case 0: o[i] = 7; return;
    case 1: return;
    case 2: o[i] = 20; break;
    default:
        for (uint k = 3; k <= i; k++) {
            switch (i * k) {
            case 9: o[i] = 3; return;
            case 16: o[i] = 41; return;
            case 15: continue;
            default: break;
            }
            if (i == 6) { o[i] = 16; return; }
            o[i] += i == 5 ? 5 : 8;
        }
    }
    o[i] += 5;
}
