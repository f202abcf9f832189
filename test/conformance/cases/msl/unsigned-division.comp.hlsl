// o = 1 21845 5 2.
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(1, 1, 1)] void main(uint3 id : SV_GroupThreadID) {
    uint seed = 0x10002 + id.x;
    uint2 pair = (uint2(12, 9) + id.xy) % uint2(7, 7 + id.z);
    o[0] = (seed * seed >> 16) % 3;
    o[1] = (seed - 2) / 3;
    o[2] = pair.x;
    o[3] = pair.y;
}
