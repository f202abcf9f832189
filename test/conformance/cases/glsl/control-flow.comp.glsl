#version 450
// Fall-through, exits from continue constructs, early returns, and pointers as arguments.
layout(local_size_x = 8) in;
layout(set = 0, binding = 0) readonly buffer Inputs { uint seeds[]; };
layout(set = 1, binding = 0) buffer Results { uvec4 results[]; };

struct Tally { uint total; uint steps[3]; };

uint fallThrough(uint selector) {
    uint sum = 0;
    switch (selector % 7u) {
    case 0: sum += 1;
    case 1: sum += 10; if ((selector & 8u) != 0) break;
    default: sum += 100;
    case 4: sum += 1000; break;
    case 5: return 5;
    case 6: for (uint i = 0; i < 4; i++) { if (i == (selector & 3u)) return i + 60; }
    }
    return sum;
}

bool advance(inout Tally tally, uint amount) {
    tally.steps[amount % 3u] += 1;
    if (amount == 3) return false;
    tally.total += amount;
    return tally.total < 40;
}

void swap(inout uint a, inout uint b) { uint kept = a; a = b; b = kept; }

void main() {
    uint seed = seeds[gl_LocalInvocationIndex] + gl_LocalInvocationIndex;
    Tally tally = Tally(0, uint[3](0, 0, 0));
    uint round = 0;
    do {
        round++;
        if (((seed >> round) & 1u) != 0) continue;
        switch (round & 3u) {
        case 1: continue;
        case 2: swap(tally.steps[seed % 3u], tally.total); break;
        }
        tally.total += 2;
    } while (round < 12 && advance(tally, (seed + round) % 9u));

    uint odd = 0;
    for (uint i = 0; i < 6; advance(tally, i), i++) {
        if ((i & 1u) == 0) continue;
        odd += i * seed;
    }
    results[gl_LocalInvocationIndex] = uvec4(fallThrough(seed), tally.total, tally.steps[0] + 16 * tally.steps[2], round + odd);
}
