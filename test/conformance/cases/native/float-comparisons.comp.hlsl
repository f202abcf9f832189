// options: native=static shaderModel=6.6 targets=dxil
RWStructuredBuffer<float> floats : register(u0);
RWTexture2D<float> image : register(u1);
groupshared float cell;

[numthreads(1, 1, 1)]
void main() {
  float old[4];
  cell = 1.5;
  floats[0] = -0.0;
  InterlockedCompareExchangeFloatBitwise(cell, 1.5, 2.5, old[0]);
  InterlockedCompareExchangeFloatBitwise(floats[0], 0.0, 4, old[1]);
  InterlockedExchange(image[uint2(0, 0)], 3.0, old[2]);
  InterlockedCompareExchangeFloatBitwise(image[uint2(0, 0)], 3.0, cell, old[3]);
  InterlockedCompareStoreFloatBitwise(floats[1], floats[1], old[0] + old[1] + old[2] + old[3]);
}
