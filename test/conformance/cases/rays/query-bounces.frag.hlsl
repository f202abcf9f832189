// options: native=static shaderModel=6.5 targets=spirv,dxil
// One query is used again in a loop while another, in a helper and on another scene, finds shadows.
#include "rays.hlsli"
RaytracingAccelerationStructure scenes[2] : register(t0);
cbuffer Light : register(b2) { float4 jitter; uint which; };

float light(RaytracingAccelerationStructure scene, float3 from) {
  RayDesc ray = { from, 0.01, float3(0.3, 0.9, -0.2), 1.5 };
  RayQuery<RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH | RAY_FLAG_CULL_NON_OPAQUE> q;
  q.TraceRayInline(scene, RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES, 0xff, ray);
  while (q.Proceed()) {}
  return q.CommittedStatus() == COMMITTED_NOTHING ? 1 : 0.25;
}

float4 main(float4 position : SV_Position) : SV_Target {
  RayDesc ray = rayFor(uint(position.x) % 8 + 8 * (uint(position.y) % 4), jitter);
  RayQuery<RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES> q;
  float4 colour = 0;
  [loop] for (uint bounce = 0; bounce < 3; bounce++) {
    q.TraceRayInline(scenes[which % 2], 0, 0xff, ray);
    q.Proceed();
    if (q.CommittedStatus() == COMMITTED_NOTHING) break;
    ray.Origin += ray.Direction * q.CommittedRayT() * 0.75;
    ray.Direction = -ray.Direction.yzx;
    colour.xy += light(scenes[1 - which % 2], ray.Origin) * float2(1, q.CommittedPrimitiveIndex());
    colour.zw += float2(q.CommittedInstanceID(), q.CommittedRayT());
  }
  return colour;
}
