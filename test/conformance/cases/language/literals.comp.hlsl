StructuredBuffer<uint4> input : register(t0, space0);
RWStructuredBuffer<uint> whole : register(u0, space1);
RWStructuredBuffer<float> real : register(u1, space1);

static const uint Mask = (1 << 20) - 1;
static const float Third = 1.0 / 3;
struct Mixed { uint big; float half_way; bool flag; int small; };
struct Bits { uint low : 5; uint high : 27; uint next : 1; };

[numthreads(1, 1, 1)]
void main()
{
    uint4 u = input[0];
    int i = u.x & 0xff;
    bool odd = u.y & 1;
    Mixed mixed = { 4000000000, 0.5, 2, -1.9 };
    whole[0] = u.x & Mask;
    whole[1] = odd ? 4000000000 : 7;
    whole[2] = 1 << u.z;
    whole[3] = -8 >> (i & 3);
    whole[4] = mixed.big + mixed.flag + mixed.small;
    whole[5] = odd + odd - -odd;
    whole[6] = (i - 300) / 7 + (i - 300) / 7u;
    whole[7] = sizeof(Mixed) + 100 * sizeof(Bits) + 10000 * sizeof(float3x2);
    whole[8] = i < -1 ? 1 : u.x < -1;
    i *= 2.5;
    whole[9] = i;
    real[0] = 7 / 2 + 7 / 2.0;
    real[1] = i * 0.5 + Third;
    real[2] = odd ? 1 : 2.5;
    real[3] = dot(2.0.xxx, (odd ? 1 : 3).xxx) + mixed.half_way;
}
