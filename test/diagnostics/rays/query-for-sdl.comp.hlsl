void unreached() { RayQuery<RAY_FLAG_NONE> query; query.Proceed(); }

[numthreads(1, 1, 1)]
void main() {
  RayQuery<RAY_FLAG_NONE> query;
  query.Proceed(); // error: unsupported
}
