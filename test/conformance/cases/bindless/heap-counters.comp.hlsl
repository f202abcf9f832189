// options: extended shaderModel=6.6 targets=spirv,dxil
// One buffer of a type counts up and another down, which a buffer with a register may not.
RWStructuredBuffer<uint> results : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  RWStructuredBuffer<uint> rising = ResourceDescriptorHeap[1];
  RWStructuredBuffer<uint> falling = ResourceDescriptorHeap[2];
  AppendStructuredBuffer<uint> appended = ResourceDescriptorHeap[3];
  results[0] = rising.IncrementCounter();
  results[1] = falling.DecrementCounter();
  appended.Append(7);
}
