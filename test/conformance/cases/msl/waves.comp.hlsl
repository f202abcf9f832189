// options: extended
// Wave operations on the types, and of the kinds, that Metal has no function for.
StructuredBuffer<uint2> numbers : register(t0, space0);
RWStructuredBuffer<uint4> results : register(u0, space1);

[numthreads(16, 1, 1)]
void main(uint id : SV_GroupIndex) {
    uint2 number = numbers[id];
    uint64_t wide = (uint64_t(number.x + id) << 31) + number.y;
    bool odd = (number.x + id) % 2 == 1;
    if (id % 5 != 0) {
        results[id] = uint4(WaveActiveSum(wide) >> 30, WavePrefixSum(wide) >> 30, WaveReadLaneFirst(wide) >> 30, WaveActiveMax(wide) >> 30);
        results[id + 16] = uint4(WaveActiveBallot(odd).x, WavePrefixCountBits(odd), WaveReadLaneFirst(odd), WaveActiveAllEqual(odd));
    }
    results[id + 32] = uint4(QuadReadAcrossY(number), QuadReadLaneAt(odd, 2), WaveReadLaneAt(wide, 3) >> 30);
}
