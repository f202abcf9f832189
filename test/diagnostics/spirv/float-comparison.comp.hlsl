// options: targets=spirv
RWStructuredBuffer<float> floats : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  InterlockedCompareStoreFloatBitwise(floats[0], 1, 2); // error: unsupported-by-target
}
