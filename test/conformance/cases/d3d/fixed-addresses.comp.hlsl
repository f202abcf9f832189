// Constant indices into group memory, a float remainder with a large quotient, and loop variables that copy each other.
RWStructuredBuffer<uint> results : register(u0, space1);
groupshared uint tally[2];

[numthreads(1, 1, 1)]
void main()
{
    tally[0] = results[0] & 15;
    tally[1] = results[1] & 1023;
    GroupMemoryBarrierWithGroupSync();
    uint current = 1, previous = 1;
    for (uint i = 0; i < tally[0]; i++) {
        uint kept = current;
        current += previous;
        previous = kept;
    }
    results[2] = current;
    results[3] = (tally[1] * 64.0 + 0.5) % 3.0 * 2;
}
