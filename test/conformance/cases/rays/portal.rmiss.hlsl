// options: native=static shaderModel=6.3 targets=spirv,dxil
// Traces again with the payload that it was given, and returns early.
RaytracingAccelerationStructure beyond : register(t0);
TextureCube<float4> sky : register(t1);
SamplerState linearSampler : register(s2);

struct Payload { float4 colour; bool mayCross; int crossings; };

[shader("miss")]
void main(inout Payload p) {
  p.colour += sky.SampleLevel(linearSampler, WorldRayDirection(), 0);
  if (!p.mayCross) return;
  p.mayCross = false;
  p.crossings -= 2;
  RayDesc ray = { -WorldRayOrigin(), RayTMin(), WorldRayDirection(), RayTCurrent() - 1 };
  TraceRay(beyond, RayFlags() | RAY_FLAG_FORCE_OPAQUE, 0x7f, 0, 0, 0, ray, p);
  p.colour.w += p.mayCross ? p.crossings : 0.5;
}
