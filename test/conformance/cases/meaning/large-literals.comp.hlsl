// o = 31 32 40 31 -2147483648 -1 5 1 15 1 5 1 1 1 0 2 7 -1 -2147483648 -7 1.
// A literal of 2^31 or more is positive until it meets a type.
RWStructuredBuffer<int> o : register(u0, space1);
RWByteAddressBuffer raw : register(u1, space1);

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    bool yes = zero == 0;
    o[0] = firstbithigh(0x80000000);
    o[1] = firstbithigh(0x100000000);
    o[2] = countbits(0xffffffffff);
    o[3] = firstbithigh(yes ? 0x80000000 : 1);
    o[4] = max(0x80000000, 1);
    o[5] = min(0x80000000, -1);
    o[6] = clamp(0xffffffff, 0, 5);
    o[7] = sign(0x80000000);
    o[8] = abs(0xffffffff) >> 28;
    o[9] = mad(0x80000000, 2, 1) >> 32;
    o[10] = min(yes ? 0xffffffff : 1, 5);
    o[11] = (yes ? 0xffffffff : 1) > 5;
    o[12] = (yes ? 0xffffffff : 1) / 2 > 5;
    o[13] = (yes ? 0x7fffffff : 1) + 1 > 0;
    o[14] = (yes ? -1 : 1) > 0;
    o[15] = max(0x80000000, (int)zero + 2);
    raw.Store4(0, uint4(0xffffffff, 5, 5, 5));
    raw.InterlockedMin(0, 7);
    raw.InterlockedMax(4, 0xffffffff);
    raw.InterlockedMax(8, yes ? 0x80000000 : 1);
    raw.InterlockedMin(12, -7);
    o[16] = raw.Load(0);
    o[17] = raw.Load(4);
    o[18] = raw.Load(8);
    o[19] = raw.Load(12);
    o[20] = (bool)((yes ? 0x80000000 : 0) * 2);
}
