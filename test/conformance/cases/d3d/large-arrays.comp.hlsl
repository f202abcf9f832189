// o = 1203 22 7 202 9. There are so many scalars that DXBC packs them four to a register.
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(1, 1, 1)] void main(uint3 id : SV_GroupThreadID) {
    float4 fours[301];
    int3 threes[301];
    [loop] for (uint i = id.x; i < 301; i++) {
        fours[i] = 4 * i + float4(0, 1, 2, 3);
        threes[i] = i + int3(0, 1, 2);
    }
    fours[id.x + 5][id.y + 1] = 7;
    threes[id.x + 7].y = 9;
    o[0] = fours[id.x + 300].w;
    o[1] = fours[id.x + 5][id.y + 2];
    o[2] = fours[5].y;
    o[3] = threes[id.x + 200].z;
    o[4] = threes[7].y;
}
