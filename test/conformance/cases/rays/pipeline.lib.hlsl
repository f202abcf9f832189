// options: native=static shaderModel=6.5 targets=spirv,dxil together
// A whole pipeline: reflections by recursion, shadows, cut-outs, spheres in boxes, and materials as callables.
#include "rays.hlsli"
RaytracingAccelerationStructure scene : register(t0);
cbuffer Camera : register(b1) { float4 jitter; float3 sun; };
RWTexture2D<float4> image : register(u2);

struct Radiance { float3 colour; uint depth; float distance; uint cutOuts; };
struct Shadow { float light; };
struct Material { float2 uv; float3 albedo; };
struct Sphere { float3 normal; uint side; };

void trace(RayDesc ray, inout Radiance radiance) { TraceRay(scene, RAY_FLAG_NONE, 0xff, 0, 1, 0, ray, radiance); }

[shader("raygeneration")]
void camera() {
  uint3 at = DispatchRaysIndex(), size = DispatchRaysDimensions();
  Radiance radiance = { 0, 0, 0, 0, -1, 0 };
  trace(rayFor(at.x + size.x * (at.y + size.y * at.z), jitter), radiance);
  image[at.xy + uint2(0, size.y * at.z)] = float4(radiance.colour, radiance.distance + 100 * radiance.depth + 1000 * radiance.cutOuts);
}

[shader("miss")]
void miss0_sky(inout Radiance radiance) { radiance.colour += abs(WorldRayDirection()) * 0.5; }

[shader("miss")]
void miss1_lit(inout Shadow shadow) { shadow.light = 1; }

[shader("closesthit")]
void mirror_closest(inout Radiance radiance, BuiltInTriangleIntersectionAttributes hit) {
  float distance = RayTCurrent();
  RayDesc ray = { WorldRayOrigin() + WorldRayDirection() * distance * 0.75, 0.01, -WorldRayDirection().zxy, 10 };
  if (++radiance.depth < 3) trace(ray, radiance);
  radiance.colour = radiance.colour * 0.5 + float3(hit.barycentrics, InstanceID());
  radiance.distance = distance;
}

[shader("closesthit")]
void leaf_closest(inout Radiance radiance, BuiltInTriangleIntersectionAttributes hit) {
  Material material = { hit.barycentrics, 0.5, 0.25, 0.125 };
  CallShader(PrimitiveIndex() % 2, material);
  Shadow shadow = { 0.25 };
  RayDesc ray = { WorldRayOrigin(), 0.01, sun + float3(0, 0.125, 0), 0.5 };
  uint flags = RAY_FLAG_SKIP_CLOSEST_HIT_SHADER | RAY_FLAG_FORCE_OPAQUE | RAY_FLAG_SKIP_PROCEDURAL_PRIMITIVES;
  TraceRay(scene, flags, 0x55, 0, 1, 1, ray, shadow);
  radiance.colour += material.albedo * shadow.light;
  radiance.distance = RayTCurrent();
}

[shader("anyhit")]
void leaf_any(inout Radiance radiance, BuiltInTriangleIntersectionAttributes hit) {
  radiance.cutOuts++;
  if (hit.barycentrics.x > 0.4) IgnoreHit();
  radiance.cutOuts += 4;
}

[shader("intersection")]
void sphere_intersection() {
  float3 origin = ObjectRayOrigin() - float3(PrimitiveIndex(), 1, -1), direction = ObjectRayDirection();
  float a = dot(direction, direction), b = dot(origin, direction), square = b * b - a * (dot(origin, origin) - 1.5);
  if (square < 0.01) return;
  for (uint side = 0; side < 2; side++) {
    float t = (-b + (side ? 1 : -1) * sqrt(square)) / a;
    Sphere sphere = { origin + direction * t, side };
    if (ReportHit(t, 10 + side, sphere)) break;
  }
}

[shader("closesthit")]
void sphere_closest(inout Radiance radiance, Sphere sphere) {
  radiance.colour += sphere.normal * (sphere.side + 1) + HitKind();
  radiance.distance = RayTCurrent();
}

[shader("callable")]
void material0_stripes(inout Material material) { material.albedo *= material.uv.x > 0.3 ? 3 : 5; }

[shader("callable")]
void material1_gradient(inout Material material) { material.albedo += material.uv.xyx - DispatchRaysIndex().x; }
