// options: shaderModel=6.8
// o = 31 21 11 1.
RWStructuredBuffer<int> o : register(u0, space1);
groupshared int passed[4];

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  passed[id] = 10 * id;
  Barrier(GROUP_SHARED_MEMORY, GROUP_SYNC | GROUP_SCOPE);
  o[id] = passed[3 - id];
  Barrier(o, DEVICE_SCOPE);
  Barrier(ALL_MEMORY, GROUP_SYNC | DEVICE_SCOPE);
  o[id] += 1;
}
