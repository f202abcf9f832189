// options: convention=native targets=dxil shaderModel=6.4
[numthreads(1, 1, 1)]
void main() {
  RayQuery<RAY_FLAG_NONE> query; query.Proceed(); // error: needs-shader-model
}
