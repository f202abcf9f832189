// A conditional break leaves the switch, and not the loop around it.
RWStructuredBuffer<uint> results : register(u0, space1);

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  [loop] for (uint i = 0; i < 3; i++) {
    switch ((id + i) & 3) {
      case 1:
        if (id & 4) break;
        results[id] *= 7;
        break;
      case 2:
        results[id] += 9;
    }
    results[id] += i + 1;
  }
}
