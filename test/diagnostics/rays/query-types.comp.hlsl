// options: convention=native targets=spirv
[numthreads(1, 1, 1)]
void main() {
  RayQuery<0x10000> unknownFlags; // error: invalid-template
  RayQuery<RAY_FLAG_NONE> query;
  RayQuery<RAY_FLAG_FORCE_OPAQUE> other = query; // error: invalid-conversion
  query.CommittedRayTime(); // error: unknown-member
}
