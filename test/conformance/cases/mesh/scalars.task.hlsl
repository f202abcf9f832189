// options: native=static shaderModel=6.5 targets=spirv,dxil
// Atomic operations on a payload, beside other shared memory.
struct Payload { bool flag; int3 cell; uint total; float f[2][3]; };
groupshared Payload p;
groupshared uint other;
[numthreads(4, 2, 1)]
void main(uint i : SV_GroupIndex, uint3 t : SV_GroupThreadID) {
  if (i == 0) { p = (Payload)0; other = 3; }
  GroupMemoryBarrierWithGroupSync();
  InterlockedAdd(p.total, i + 1);
  InterlockedMax(other, i);
  if (t.x < 3) p.f[t.y][t.x] = i * 0.5;
  if (i == 5) { p.flag = true; p.cell.zx = int2(-1, 4); }
  GroupMemoryBarrierWithGroupSync();
  DispatchMesh(p.total, other, 1, p);
}
