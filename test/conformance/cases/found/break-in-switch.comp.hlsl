// A conditional break out of a switch that no loop surrounds.
RWStructuredBuffer<uint> results : register(u0, space1);

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  switch (id & 3) {
    case 1:
      if (id & 4) break;
      results[id] = 7;
      break;
    case 2:
      results[id] += 9;
  }
}
