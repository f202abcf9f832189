// options: native=static shaderModel=6.5 targets=spirv,dxil
// All that a query tells of its committed hit, with flags from the type and from the call.
#include "rays.hlsli"
RaytracingAccelerationStructure scene : register(t0);
cbuffer Rays : register(b1) { float4 jitter; uint mask; };

struct Hit {
  uint status, flags, instance, id, geometry, primitive, contribution, isFront;
  float4 distances, origin, direction, objectOrigin, objectDirection, toWorld, toWorld4x3, toObject, toObject4x3;
};
RWStructuredBuffer<Hit> hits : register(u2);

[numthreads(16, 1, 1)]
void main(uint i : SV_GroupIndex) {
  RayQuery<RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES> q;
  q.TraceRayInline(scene, i % 3 ? RAY_FLAG_NONE : RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH, i % 2 ? 0xff : mask, rayFor(i, jitter));
  q.Proceed();
  Hit h = (Hit)0;
  h.status = q.CommittedStatus();
  h.flags = q.RayFlags();
  h.origin.xyz = q.WorldRayOrigin();
  h.direction.xyz = q.WorldRayDirection();
  if (q.CommittedStatus() == COMMITTED_TRIANGLE_HIT) {
    h.instance = q.CommittedInstanceIndex();
    h.id = q.CommittedInstanceID();
    h.geometry = q.CommittedGeometryIndex();
    h.primitive = q.CommittedPrimitiveIndex();
    h.contribution = q.CommittedInstanceContributionToHitGroupIndex();
    h.isFront = q.CommittedTriangleFrontFace();
    h.distances = float4(q.RayTMin(), q.CommittedRayT(), q.CommittedTriangleBarycentrics());
    h.objectOrigin.xyz = q.CommittedObjectRayOrigin();
    h.objectDirection.xyz = q.CommittedObjectRayDirection();
    h.toWorld.xyz = weigh(q.CommittedObjectToWorld3x4());
    h.toWorld4x3.xyz = weigh(q.CommittedObjectToWorld4x3());
    h.toObject.xyz = weigh(q.CommittedWorldToObject3x4());
    h.toObject4x3.xyz = weigh(q.CommittedWorldToObject4x3());
  }
  hits[i] = h;
}
