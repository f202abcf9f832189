// A ray from near the origin, which is inside the runner's scene, in a direction that depends on `number`.
RayDesc rayFor(uint number, float4 jitter) {
  RayDesc ray;
  ray.Origin = frac(float3(0.37, 0.61, 0.83) * number + 0.013) - 0.5 + clamp(jitter.xyz, -1, 1) * 0.25;
  ray.Direction = frac(float3(0.754, 0.569, 0.319) * (number + 1)) * 2 - 1;
  ray.TMin = 0.05;
  ray.TMax = 12 + min(abs(jitter.w), 8);
  return ray;
}

// Gives each element of a matrix a weight of its own.
float3 weigh(float3x4 m) { return mul(m, float4(1, 2, 3, 5)); }
float3 weigh(float4x3 m) { return mul(float4(7, 3, 2, 1), m); }
