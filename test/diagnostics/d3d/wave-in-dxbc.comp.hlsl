// options: targets=dxbc
RWStructuredBuffer<uint> sums : register(u0, space1);

[numthreads(32, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  uint sum = WaveActiveSum(id); // error: unsupported-by-target
  sums[id] = sum;
}
