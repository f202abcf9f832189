// options: native=static shaderModel=6.5 targets=spirv,dxil
// Flags as a template's argument, a return from inside the search, and two queries that advance in step.
#include "rays.hlsli"
RaytracingAccelerationStructure scenes[] : register(t0, space1);
RWStructuredBuffer<float4> o : register(u1);
template <uint Flags> float cast(RayDesc ray, uint which) {
  RayQuery<Flags> q;
  q.TraceRayInline(scenes[NonUniformResourceIndex(which)], 0, 255, ray);
  while (q.Proceed()) if (q.CandidateType() == CANDIDATE_NON_OPAQUE_TRIANGLE) { if (q.CandidatePrimitiveIndex() == 2) return -q.CandidateTriangleRayT(); q.CommitNonOpaqueTriangleHit(); }
  return q.CommittedStatus() ? q.CommittedRayT() + q.RayFlags() : 99;
}
[numthreads(16, 1, 1)]
void main(uint i : SV_GroupIndex) {
  RayDesc ray = rayFor(i, 0);
  RayQuery<RAY_FLAG_NONE> a, b;
  a.TraceRayInline(scenes[0], RAY_FLAG_FORCE_NON_OPAQUE, 255, ray);
  b.TraceRayInline(scenes[1], RAY_FLAG_FORCE_NON_OPAQUE, 255, ray);
  float n = 0;
  while (a.Proceed() && b.Proceed()) { uint before = a.CommittedStatus(); if (a.CandidateType() == 0) a.CommitNonOpaqueTriangleHit(); n = n * 3 + a.CommittedStatus() - before + b.CandidatePrimitiveIndex(); }
  o[i] = float4(cast<0>(ray, 2), cast<RAY_FLAG_CULL_OPAQUE>(ray, 3), n, cast<RAY_FLAG_CULL_FRONT_FACING_TRIANGLES>(ray, 0));
}
