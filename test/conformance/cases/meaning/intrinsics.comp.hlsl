// o = 625 0 -5 1 -3 9 -27 81 4 252 1 0 1.
// Intrinsics at the edges where compilers and drivers disagree.
RWStructuredBuffer<int> o : register(u0, space1);
float power(float x, float y) { return pow(x, y); }

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    float x = -3.0f + zero;
    o[0] = round(10000 * lit(1, 0.5 + zero, 4).z);
    o[1] = lit(-1, 0.5 + zero, 4).z;
    o[2] = abs(zero - 5);
    o[3] = pow(x, 0);
    o[4] = pow(x, 1);
    o[5] = pow(x, 2);
    o[6] = power(x, 3);
    o[7] = power(x, 4);
    o[8] = pow(-2.0f, 2);
    o[9] = dot(round(pow(float2(x, -x), float2(2, 5))), 1);
    float nan = asfloat(0x7fc00000 + zero);
    precise bool differs = nan != nan, equals = nan == nan, notBelow = !(nan < x);
    o[10] = differs;
    o[11] = equals;
    o[12] = notBelow;
}
