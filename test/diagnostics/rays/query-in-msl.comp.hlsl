// options: convention=native targets=msl
[numthreads(1, 1, 1)]
void main() {
  RayQuery<RAY_FLAG_NONE> query; query.Proceed(); // error: unsupported-by-target
}
