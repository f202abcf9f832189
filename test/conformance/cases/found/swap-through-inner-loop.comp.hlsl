// Components that trade places in a loop, one of them after passing unchanged through an inner loop.
RWStructuredBuffer<float2> results : register(u0, space1);

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  float2 pair = results[id];
  for (uint i = 0; i < 3; i++) {
    for (uint j = 0; j < 2; j++) pair.y += 1;
    pair = pair.yx;
  }
  results[id] = pair;
}
