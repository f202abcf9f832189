// options: extended
// o = 7 100 3 517 255 2.
// The structs and flags of ray tracing serve shaders that trace in software, and what is not reached is not refused.
RaytracingAccelerationStructure scene : register(t0, space5);
RWStructuredBuffer<int> o : register(u0, space1);
static const RAY_FLAG FLAGS = RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH;

struct Tracer {
  RaytracingAccelerationStructure structure;
  RayDesc ray;
  float3 at(float distance) { return ray.Origin + distance * ray.Direction; }
  bool hits() {
    RayQuery<FLAGS> query;
    query.TraceRayInline(structure, 0, 255, ray);
    query.Proceed();
    return query.CommittedStatus() == COMMITTED_TRIANGLE_HIT;
  }
};

[numthreads(1, 1, 1)]
void main() {
  RayDesc ray = { float3(1, 2, 3), 0.5, float3(2, 0, 0), 100 };
  Tracer tracer;
  tracer.structure = scene;
  tracer.ray = ray;
  BuiltInTriangleIntersectionAttributes hit = (BuiltInTriangleIntersectionAttributes)3;
  o[0] = tracer.at(3).x;
  o[1] = ray.TMax;
  o[2] = hit.barycentrics.y;
  o[3] = FLAGS | RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES;
  o[4] = HIT_KIND_TRIANGLE_BACK_FACE;
  o[5] = COMMITTED_PROCEDURAL_PRIMITIVE_HIT;
}
