// options: native=static shaderModel=6.5 targets=spirv,dxil
// The threads fill a shared payload together, and launch a group for each visible object.
struct Payload { uint visible[12]; float4 spheres[12]; uint count; };
StructuredBuffer<float4> spheres : register(t0);
cbuffer Frustum : register(b1) { float4 plane; };

groupshared Payload shared_payload;
groupshared uint flags;

[numthreads(12, 1, 1)]
void main(uint thread : SV_GroupIndex, uint3 id : SV_DispatchThreadID) {
  if (thread == 0) flags = 0;
  GroupMemoryBarrierWithGroupSync();
  float4 sphere = spheres[id.x + id.y + 2 * id.z];
  bool isVisible = dot(plane.xyz, sphere.xyz) - plane.w > -sphere.w * 0.125;
  if (isVisible) InterlockedOr(flags, 1u << thread);
  shared_payload.visible[thread] = 99;
  shared_payload.spheres[11 - thread] = sphere;
  GroupMemoryBarrierWithGroupSync();
  if (isVisible) shared_payload.visible[countbits(flags & ((1u << thread) - 1))] = id.x;
  if (thread == 11) shared_payload.count = countbits(flags);
  // DispatchMesh waits for the whole group.
  DispatchMesh(countbits(flags), 2, 1 + (flags & 1), shared_payload);
}
