// o = 3 30 3 30. Every thread meets the others at the loop's step, whether it continues or not.
RWStructuredBuffer<int> o : register(u0, space1);
groupshared uint shared_values[64];

uint exchange(uint thread) {
    GroupMemoryBarrierWithGroupSync();
    uint value = shared_values[63 - thread];
    GroupMemoryBarrierWithGroupSync();
    return value;
}

[numthreads(64, 1, 1)] void main(uint thread : SV_GroupIndex) {
    uint sum = 0;
    for (uint round = 1; round < 3; sum += exchange(thread), round++) {
        if (thread & 1) { shared_values[thread] = round; continue; }
        shared_values[thread] = 10 * round;
    }
    if (thread < 4) o[thread] = sum;
}
