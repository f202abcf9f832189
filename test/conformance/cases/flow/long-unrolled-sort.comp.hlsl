// SPIR-V leaves this loop to the driver, and the other targets unroll it.
// o = 0 1 2 253 254 255.
RWStructuredBuffer<int> o : register(u0, space1);
groupshared int keys[256];

[numthreads(128, 1, 1)]
void main(uint thread : SV_GroupIndex) {
    keys[thread] = thread * 77 % 256;
    keys[thread + 128] = (thread + 128) * 77 % 256;
    GroupMemoryBarrierWithGroupSync();
    [unroll] for (uint run = 2; run <= 256; run *= 2) {
        [unroll] for (uint gap = run / 2; gap > 0; gap /= 2) {
            uint low = thread / gap * gap * 2 + thread % gap;
            int a = keys[low], b = keys[low + gap];
            if ((a > b) == ((low & run) == 0)) {
                keys[low] = b;
                keys[low + gap] = a;
            }
            GroupMemoryBarrierWithGroupSync();
        }
    }
    if (thread < 6) o[thread] = keys[thread < 3 ? thread : thread + 250];
}
