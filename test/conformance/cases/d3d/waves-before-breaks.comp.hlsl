// options: extended targets=spirv,dxil
// Lanes that leave a loop in different rounds are not active together.
RWStructuredBuffer<uint> results : register(u0, space1);

[numthreads(8, 1, 1)]
void main(uint lane : SV_GroupIndex)
{
    uint total = 0;
    for (uint round = 0; round < 8; round++) {
        total += round;
        if (round == lane / 2) {
            total += 100 * WaveActiveCountBits(true);
            break;
        }
    }
    results[lane] = total;
}
