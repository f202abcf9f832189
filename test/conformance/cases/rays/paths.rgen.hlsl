// options: native=static shaderModel=6.3 targets=spirv,dxil
// Payloads of several types, in a loop, in an array and in a struct, and a shader record.
#include "rays.hlsli"
RaytracingAccelerationStructure scene : register(t0);
RWStructuredBuffer<float4> results : register(u1);

struct Record { float4 jitter; uint mask; uint firstMiss; };
#ifdef __spirv__
[[vk::shader_record_ext]] ConstantBuffer<Record> record;
#else
ConstantBuffer<Record> record : register(b0, space1);
#endif

struct Path { float3 throughput; float distance; float2x2 spread; };
struct Shadow { uint isLit; };
struct Light { float3 direction; int kind; };
struct State { Path path; Shadow shadows[2]; };

// DXC's SPIR-V takes only a whole variable as a payload.
#ifdef PLAIN
#define TRACE(Type, place, ...) { Type copy = place; TraceRay(__VA_ARGS__, copy); place = copy; }
#else
#define TRACE(Type, place, ...) TraceRay(__VA_ARGS__, place)
#endif

[shader("raygeneration")]
void main() {
  uint3 at = DispatchRaysIndex(), size = DispatchRaysDimensions();
  uint number = at.x + size.x * (at.y + size.y * at.z);
  RayDesc ray = rayFor(number, record.jitter);
  State s = (State)0;
  s.path.throughput = 1;
  s.path.spread = float2x2(1, 2, 3, 4);
  for (uint bounce = 0; bounce < 2; bounce++) {
    TRACE(Path, s.path, scene, RAY_FLAG_CULL_FRONT_FACING_TRIANGLES, record.mask | 1, bounce, 2, record.firstMiss, ray);
    if (s.path.distance < 0.2) break;
    Light light = { ray.Direction, -int(bounce) };
    CallShader(number % 3, light);
    ray.Direction = light.direction + float3(0, 0, light.kind + 0.125);
    TRACE(Shadow, s.shadows[(bounce + number) % 2], scene, RAY_FLAG_ACCEPT_FIRST_HIT_AND_END_SEARCH, 0xff, 1, 3, record.firstMiss + 1, ray);
  }
  results[2 * number] = float4(s.path.throughput, s.path.distance);
  results[2 * number + 1] = float4(mul(s.path.spread, float2(1, 3)), s.shadows[0].isLit, s.shadows[1].isLit);
}
