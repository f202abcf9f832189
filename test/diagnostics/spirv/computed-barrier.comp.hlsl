// options: targets=spirv
[numthreads(1, 1, 1)]
void main(uint id : SV_GroupIndex) {
  Barrier(id, GROUP_SYNC); // error: not-constant
}
