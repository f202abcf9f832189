// Every way out of nested constructs, with values that swap from one iteration to the next.
RWStructuredBuffer<uint4> results : register(u0, space1);
cbuffer Limits : register(b0, space2) { uint limit; };

uint search(uint seed) {
  [loop] for (uint i = 0; i < 6; i++) {
    [loop] for (uint j = 0; j < 4; j++) {
      if ((seed + i * j) % 11 == 7) return i * 16 + j;
      if (j > i) break;
    }
  }
  return 255;
}

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  uint a = id, b = 1, c = 2, skipped = 0;
  uint2 pair = uint2(id, 9);
  [loop] for (uint i = 0; i < (limit & 7) + 3; i++) {
    uint t = a; a = b; b = c; c = t;
    pair.x += i;
    switch ((i + id) % 5) {
      case 0: skipped++; continue;
      case 1:
      case 2: if (a & 1) break; b += 3; break;
      default: c ^= i;
    }
    if (b > 20) break;
    [branch] if (c & 2) continue;
    a += search(c);
  }
  do { skipped += 2; } while (skipped < id);
  results[id] = uint4(a, b, c, skipped * 1000 + pair.x + pair.y);
}
