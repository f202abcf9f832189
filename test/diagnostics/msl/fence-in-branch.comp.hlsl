// options: targets=msl
RWStructuredBuffer<uint> counts : register(u0, space1);

[numthreads(64, 1, 1)] void main(uint i : SV_DispatchThreadID) {
    if (WaveActiveSum(i) > 100) return;
    counts[i] = i;
    DeviceMemoryBarrier(); // warning: beyond-baseline
}
