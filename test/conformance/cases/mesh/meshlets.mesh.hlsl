// options: native=static shaderModel=6.5 targets=spirv,dxil
// A thread for each vertex and triangle, with counts from a buffer, outputs for each primitive, and culling through shared memory.
struct Meshlet { uint vertexCount, vertexOffset, triangleCount, triangleOffset; };
StructuredBuffer<Meshlet> meshlets : register(t0);
StructuredBuffer<float4> positions : register(t1);
StructuredBuffer<uint3> corners : register(t2);

struct Vertex { float4 position : SV_Position; float3 colour : COLOR; nointerpolation uint meshlet : MESHLET; float clip : SV_ClipDistance; };
struct Primitive {
  float3 normal : NORMAL;
  uint id : SV_PrimitiveID;
  uint layer : SV_RenderTargetArrayIndex;
  uint viewport : SV_ViewportArrayIndex;
  bool isCulled : SV_CullPrimitive;
};

groupshared float3 placed[16];

[outputtopology("triangle")]
[numthreads(8, 3, 1)]
void main(uint thread : SV_GroupIndex, uint3 group : SV_GroupID,
          out vertices Vertex verts[16], out indices uint3 triangles[20], out primitives Primitive prims[20]) {
  uint number = group.x + 3 * group.y + 9 * group.z;
  Meshlet m = meshlets[number];
  uint vertexCount = 3 + m.vertexCount % 14, triangleCount = 1 + m.triangleCount % 20;
  SetMeshOutputCounts(vertexCount, triangleCount);
  if (thread < vertexCount) {
    float4 position = positions[m.vertexOffset % 32 + thread];
    placed[thread] = position.xyz;
    Vertex v = { float4(position.xyz - 0.5, 1), position.wzy, number, position.w + 0.5 };
    verts[thread] = v;
  }
  GroupMemoryBarrierWithGroupSync();
  if (thread >= triangleCount) return;
  uint3 three = (corners[m.triangleOffset % 32 + thread] + uint3(0, 1, 2) + thread) % vertexCount;
  float3 normal = cross(placed[three.y] - placed[three.x], placed[three.z] - placed[three.x]);
  triangles[thread] = three;
  prims[thread].normal = normal;
  prims[thread].id = 32 * number + thread;
  prims[thread].layer = thread % 4;
  prims[thread].viewport = three.x % 3;
  prims[thread].isCulled = normal.z < -0.01;
}
