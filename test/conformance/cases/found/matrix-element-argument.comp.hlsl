// A matrix's swizzle is copied in and out of a call, even if it is one element, so it is no alias of another argument.
RWStructuredBuffer<float4> results : register(u0, space1);

float bump(inout float a, inout float b) {
  a += 1;
  return b;
}

[numthreads(16, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  float2x2 m = float2x2(results[id]);
  float first = bump(m._12, m._12);
  float second = bump(m[1].x, m._m10);
  results[id] = float4(first, second, m._12, m._21);
}
