// options: targets=msl bindings=unchecked
[numthreads(1, 1, 1)]
void main() {
  RWByteAddressBuffer words = ResourceDescriptorHeap[0]; // error: unsupported-by-target
  words.Store(0, 1);
}
