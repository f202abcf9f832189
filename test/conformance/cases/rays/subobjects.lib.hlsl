// options: native=static shaderModel=6.5 targets=dxil
// Every kind of subobject.
GlobalRootSignature global = { "SRV(t0), DescriptorTable(UAV(u0))" };
LocalRootSignature local = { "RootConstants(num32BitConstants = 4, b0, space = 1)" };
TriangleHitGroup solid = { "", "shade" };
ProceduralPrimitiveHitGroup blob = { "cut", "shade", "touch" };
SubobjectToExportsAssociation association = { "local", "solid;blob" };
RaytracingShaderConfig sizes = { 16, 8 };
RaytracingPipelineConfig1 pipeline = { 2, RAYTRACING_PIPELINE_FLAG_SKIP_TRIANGLES };
StateObjectConfig state = { STATE_OBJECT_FLAGS_ALLOW_LOCAL_DEPENDENCIES_ON_EXTERNAL_DEFINITONS };

RaytracingAccelerationStructure scene : register(t0);
RWTexture2D<float4> image : register(u0);
cbuffer Record : register(b0, space1) { float4 albedo; };

struct Payload { float4 colour; };
struct Attributes { float2 uv; };

[shader("raygeneration")]
void camera() {
  Payload p = { 0, 0, 0, 0 };
  RayDesc ray = { float3(DispatchRaysIndex()), 0, 0, 0, 1, 10 };
  TraceRay(scene, 0, 0xff, 0, 1, 0, ray, p);
  image[DispatchRaysIndex().xy] = p.colour;
}

[shader("closesthit")]
void shade(inout Payload p, Attributes hit) { p.colour = albedo * hit.uv.x; }

[shader("anyhit")]
void cut(inout Payload p, Attributes hit) { if (hit.uv.y > albedo.w) IgnoreHit(); }

[shader("intersection")]
void touch() {
  Attributes hit = { ObjectRayOrigin().xy };
  ReportHit(1, 0, hit);
}
