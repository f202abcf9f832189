// o = 4099 22 7. The array has more scalars than DXBC has registers.
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(1, 1, 1)] void main(uint3 id : SV_GroupThreadID) {
    float4 fours[1025];
    [loop] for (uint i = id.x; i < 1025; i++) fours[i] = 4 * i + float4(0, 1, 2, 3);
    fours[id.x + 5][id.y + 1] = 7;
    o[0] = fours[id.x + 1024].w;
    o[1] = fours[id.x + 5][id.y + 2];
    o[2] = fours[5].y;
}
