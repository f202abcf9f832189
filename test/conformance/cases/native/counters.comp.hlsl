// options: native=static
AppendStructuredBuffer<float3> appended;
ConsumeStructuredBuffer<float3> consumed;
AppendStructuredBuffer<int> measured;
RWStructuredBuffer<int> counted[2];
RWStructuredBuffer<int> plain;
RWStructuredBuffer<int> onlyCounted;

uint next(RWStructuredBuffer<int> buffer) { return buffer.IncrementCounter(); }

[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex) {
  uint length, stride;
  measured.GetDimensions(length, stride);
  appended.Append(consumed.Consume());
  plain[onlyCounted.DecrementCounter()] = length + next(counted[1]);
}
