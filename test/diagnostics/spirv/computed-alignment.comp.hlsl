// options: targets=spirv
[numthreads(1, 1, 1)]
void main(uint id : SV_GroupIndex) {
  vk::RawBufferStore(64, 1, id); // error: not-constant
}
