// options: targets=dxil
[numthreads(1, 1, 1)]
void main() {
  vk::RawBufferStore(64, 1); // error: unsupported-by-target
}
