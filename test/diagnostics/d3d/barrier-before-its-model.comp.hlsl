// options: targets=dxil convention=native shaderModel=6.7
[numthreads(1, 1, 1)]
void main() {
  Barrier(ALL_MEMORY, GROUP_SYNC); // error: needs-shader-model
}
