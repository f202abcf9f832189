// options: dxcDxilDiffers
// DXC's DXIL assumes that signed arithmetic never overflows.
// Signed arithmetic wraps, so no comparison here may be simplified.
RWStructuredBuffer<int4> results : register(u0, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  results[id * 3] = int4(0x7fffffff - id, 0x80000000 + id, 0, 0);
  DeviceMemoryBarrier();
  int high = results[id * 3].x, low = results[id * 3].y;
  results[id * 3 + 1] = int4(high + 1 > 7, low - 2 < 7, high * 3 / 3, -low > 0);
  results[id * 3 + 2] = (results[id * 3] + int4(1, -1, 2, 3)) > 7;
}
