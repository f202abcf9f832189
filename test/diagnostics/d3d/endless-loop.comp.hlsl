// options: targets=dxil
RWStructuredBuffer<uint> counts : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  while (true) { // error: unsupported-by-target
    counts[0]++;
  }
}
