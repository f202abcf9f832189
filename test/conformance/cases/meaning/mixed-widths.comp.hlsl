// options: enable16BitTypes extended targets=spirv,dxil,hlsl,msl
// o = 0 2147483647 0 2147483645 1 1 -2 1 180001.
// An unsigned operand makes the result unsigned, even if the other is wider.
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    int64_t wide = (int)zero - 6;
    int word = (int)zero - 6;
    uint16_t small = (uint16_t)(zero + 2);
    o[0] = wide < zero + 1;
    o[1] = (uint)(wide / (zero + 2) >> 32);
    o[2] = word < small;
    o[3] = word / small;
    o[4] = min(wide, small) == 2;
    o[5] = wide < (int16_t)small;
    o[6] = word >> small;
    o[7] = (zero == 0 ? 0xffffffff : -1) > 5;
    o[8] = dot2add((half2)(300 + zero), (half2)(300 + zero), 1);
}
