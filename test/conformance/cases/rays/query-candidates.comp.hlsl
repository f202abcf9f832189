// options: native=static shaderModel=6.5 targets=spirv,dxil
// Helpers look at each candidate, box or triangle, and commit it, pass it by or end the search.
#include "rays.hlsli"
RaytracingAccelerationStructure scene : register(t0);
cbuffer Rays : register(b1) { float4 jitter; };

struct Seen { uint4 numbers, kinds; float4 triangles, rays, toWorld, toObject, result; };
RWStructuredBuffer<Seen> seen : register(u2);

typedef RayQuery<RAY_FLAG_NONE> Query;

void note(inout Query q, inout Seen s) {
  s.numbers = s.numbers * 7 + uint4(q.CandidateInstanceIndex(), q.CandidateInstanceID(), q.CandidateGeometryIndex(), q.CandidatePrimitiveIndex());
  s.kinds.x = s.kinds.x * 7 + q.CandidateInstanceContributionToHitGroupIndex();
  s.rays.xyz += q.CandidateObjectRayOrigin() - 2 * q.CandidateObjectRayDirection();
  s.toWorld.xyz += weigh(q.CandidateObjectToWorld3x4()) - weigh(q.CandidateObjectToWorld4x3());
  s.toObject.xyz += weigh(q.CandidateWorldToObject3x4()) - weigh(q.CandidateWorldToObject4x3());
}

bool passesAlphaTest(Query q) { return q.CandidateTriangleBarycentrics().x < 0.45; }

[numthreads(32, 1, 1)]
void main(uint i : SV_GroupIndex) {
  Query q;
  Seen s = (Seen)0;
  RayDesc ray = rayFor(i, jitter);
  q.TraceRayInline(scene, i % 4 == 3 ? RAY_FLAG_CULL_BACK_FACING_TRIANGLES : i % 4 == 2 ? RAY_FLAG_FORCE_NON_OPAQUE : 0, 0xff, ray);
  while (q.Proceed()) {
    note(q, s);
    switch (q.CandidateType()) {
      case CANDIDATE_PROCEDURAL_PRIMITIVE: {
        s.kinds.y = s.kinds.y * 3 + (q.CandidateProceduralPrimitiveNonOpaque() ? 1 : 2);
        float t = 0.5 + q.CandidatePrimitiveIndex() + 0.125 * q.CandidateInstanceIndex();
        if (i % 3 == 0 && (q.CommittedStatus() == COMMITTED_NOTHING || t < q.CommittedRayT())) q.CommitProceduralPrimitiveHit(t);
        break;
      }
      case CANDIDATE_NON_OPAQUE_TRIANGLE:
        s.kinds.z = s.kinds.z * 3 + (q.CandidateTriangleFrontFace() ? 1 : 2);
        s.triangles.xyz += float3(q.CandidateTriangleRayT(), q.CandidateTriangleBarycentrics());
        if (!passesAlphaTest(q)) continue;
        q.CommitNonOpaqueTriangleHit();
        if (i % 5 == 2) q.Abort();
        break;
    }
    s.kinds.w++;
  }
  s.result.x = q.CommittedStatus();
  if (q.CommittedStatus() != COMMITTED_NOTHING) s.result.yzw = float3(q.CommittedRayT(), q.CommittedInstanceIndex(), q.CommittedPrimitiveIndex());
  seen[i] = s;
}
