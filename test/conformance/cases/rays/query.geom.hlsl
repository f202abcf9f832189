// options: native=static shaderModel=6.5 targets=spirv,dxil
// A query in a stage before the rasteriser: a point for each triangle that a ray passes through.
#include "rays.hlsli"
RaytracingAccelerationStructure scene : register(t0);

struct Input { float4 jitter : JITTER; };
struct Output { float4 position : SV_Position; uint primitive : PRIMITIVE; };

[maxvertexcount(8)]
void main(point Input v[1], uint id : SV_PrimitiveID, inout PointStream<Output> stream) {
  RayQuery<RAY_FLAG_FORCE_NON_OPAQUE | RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES> q;
  q.TraceRayInline(scene, 0, 0xff, rayFor(id, v[0].jitter));
  for (uint count = 0; count < 8 && q.Proceed(); count++) {
    Output o = { float4(q.CandidateTriangleBarycentrics(), q.CandidateTriangleRayT(), 1), q.CandidatePrimitiveIndex() };
    stream.Append(o);
  }
}
