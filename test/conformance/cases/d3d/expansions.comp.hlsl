// What Direct3D has no single instruction for.
StructuredBuffer<float4> floats : register(t0);
StructuredBuffer<int4> integers : register(t1);
RWStructuredBuffer<float4> results : register(u0, space1);
RWStructuredBuffer<int4> bits : register(u1, space1);

[numthreads(8, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  float4 v = floats[id], w = floats[id + 8];
  float unit = frac(v.x) * 1.8 - 0.9;
  float4x4 m = float4x4(v, w, v.wzyx + 1, float4(0, 1, 0, 2));
  results[id * 6] = float4(atan2(v.x, v.y), atan2(v.z + 100, 0 * v.w), atan(w.x), tan(unit));
  results[id * 6 + 1] = float4(sinh(unit), cosh(unit), tanh(w.y), sign(v.z));
  results[id * 6 + 2] = float4(refract(normalize(v.xyz), normalize(w.xyz), 1.2), smoothstep(-1, 2, v.w));
  results[id * 6 + 3] = float4(reflect(v.xy, w.xy), determinant(m), determinant((float3x3)m));
  results[id * 6 + 4] = mul(float4(cross(v.xyz, w.xyz), 1), transpose(m));
  results[id * 6 + 5] = float4(mul((float2x3)m, (float3x2)m)[1], exp(unit), log(abs(w.z) + 1));
  int4 n = integers[id];
  int divisor = n.y % 9 | 1;
  bits[id * 2] = int4(n.x / divisor, firstbithigh(n.z), firstbithigh(uint(n.w) >> id * 4), firstbitlow(n.x << id));
  bits[id * 2 + 1] = int4(abs(n.x), sign(n.y), countbits(n.z), isinf(v.x / (id & 1)));
}
