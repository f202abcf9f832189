// options: native=static shaderModel=6.5 targets=spirv,dxil
// Every value that a hit shader can ask for.
#include "rays.hlsli"
struct Payload {
  uint3 index, dimensions;
  uint flags, kind, instance, id, geometry, primitive;
  float3 origin, direction, objectOrigin, objectDirection, toWorld[3], toObject[3];
  float2 distances, barycentrics;
};

[shader("closesthit")]
void main(inout Payload p, in BuiltInTriangleIntersectionAttributes hit) {
  p.index = DispatchRaysIndex();
  p.dimensions = DispatchRaysDimensions();
  p.flags = RayFlags();
  p.kind = HitKind() == HIT_KIND_TRIANGLE_FRONT_FACE ? 1 : HitKind();
  p.instance = InstanceIndex();
  p.id = InstanceID();
  p.geometry = GeometryIndex();
  p.primitive = PrimitiveIndex();
  p.origin = WorldRayOrigin();
  p.direction = WorldRayDirection();
  p.objectOrigin = ObjectRayOrigin();
  p.objectDirection = ObjectRayDirection();
  p.toWorld[0] = weigh(ObjectToWorld3x4());
  p.toWorld[1] = weigh(ObjectToWorld4x3());
  p.toWorld[2] = ObjectToWorld3x4()[p.primitive % 3].yzw;
  p.toObject[0] = weigh(WorldToObject3x4());
  p.toObject[1] = weigh(WorldToObject4x3());
  p.toObject[2] = WorldToObject3x4()._m03_m11_m20;
  p.distances = float2(RayTMin(), RayTCurrent());
  p.barycentrics -= hit.barycentrics;
}
