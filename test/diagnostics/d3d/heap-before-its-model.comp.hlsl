// options: targets=dxil convention=native shaderModel=6.5
[numthreads(1, 1, 1)]
void main() {
  RWByteAddressBuffer words = ResourceDescriptorHeap[0]; // error: needs-shader-model
  words.Store(0, 1);
}
