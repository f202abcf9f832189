// options: enable16BitTypes extended
// Arithmetic that wraps in HLSL, and in C++ would be undefined or done in a wider type.
StructuredBuffer<int4> numbers : register(t0, space0);
RWStructuredBuffer<int4> results : register(u0, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
    int4 big = numbers[id] | 0x7ffffff0;
    int lowest = (numbers[id].x >> 31 >> 1 << 31) | int(0x80000000);
    results[id] = big * big.yzwx + big - (big << 3);
    results[id + 4] = int4(-lowest, lowest - big.x, big.y + 100 < big.y, abs(lowest));

    uint16_t2 words = uint16_t2(big.xy);
    int16_t2 shorts = int16_t2(big.zw) & int16_t(0x7fff);
    results[id + 8] = int4(words.x * words.y, (words.x + words.y) >> uint16_t(1), ~words.x, (shorts.x + shorts.y) / int16_t(2));
    results[id + 12] = int4(shorts * shorts, words.x << words.y, -shorts.y);

    int64_t wide = int64_t(big.x) * big.y * big.z * big.w;
    results[id + 16] = int4(wide >> 32, wide, firstbithigh(big.x * -3), firstbitlow(numbers[id].y));
}
