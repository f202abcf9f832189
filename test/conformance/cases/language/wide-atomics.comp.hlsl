// options: extended shaderModel=6.6 targets=spirv,dxil
// o = 1 1 -1 0 -3 -1 5 0 9 9 2 3 240 15.
RWByteAddressBuffer o : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  o.Store4(0, uint4(0xffffffff, 0, 0, 0));
  o.Store4(16, uint4(5, 0, 5, 0));
  o.Store4(32, uint4(7, 0, 2, 3));
  o.Store2(48, uint2(0xff, 0xff));
  DeviceMemoryBarrier();
  uint64_t old, unused;
  o.InterlockedAdd64(0, 2, old);
  o.InterlockedExchange64(8, old, unused);
  o.InterlockedMin64(16, -3);
  o.InterlockedMin64(24, (uint64_t)-3);
  o.InterlockedCompareStore64(32, 7, 0x900000009);
  o.InterlockedCompareExchange64(40, 2, 0, unused);
  o.InterlockedAnd64(48, 0xf000000f0);
}
