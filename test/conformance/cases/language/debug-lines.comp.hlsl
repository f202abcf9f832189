// options: debug
// Line information must leave every output valid: between phis, in loop headers, and across files.
RWStructuredBuffer<uint> numbers : register(u0, space1);

#line 100 "elsewhere.hlsli"
uint steps(uint from) {
  uint count = 0;
  for (uint at = from & 15; at > 1; count++)
    at = at & 1 ? 3 * at + 1 : at / 2;
  return count;
}
#line 14 "debug-lines.comp.hlsl"

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  numbers[id] = steps(numbers[id]);
}
