// options: native=static shaderModel=6.5 targets=spirv,dxil
// Whole vertices and primitives are written, and then parts of them again.
struct Vertex { float4 position : SV_Position; float3 colour : COLOR; uint flag : FLAG; float2 clip : SV_ClipDistance; float cull : SV_CullDistance; };
struct Primitive { uint2 ids : IDS; float area : AREA; };
cbuffer C : register(b0) { float4 k[4]; uint n; };
Vertex make(uint i) { Vertex v = { k[i], k[3 - i].xyz, i == n, k[i].xy, 1 }; return v; }
void fill(out Primitive p, uint i) { p.ids = uint2(i, n); p.area = k[i].w; }
[outputtopology("triangle")][numthreads(4, 1, 1)]
void main(uint i : SV_GroupIndex, out vertices Vertex verts[4], out indices uint3 tris[2], out primitives Primitive prims[2]) {
  SetMeshOutputCounts(4, 2);
  verts[i] = make(i);
  verts[i].position.zw = float2(0.5, 2);
  verts[i].colour.zx = k[i].yw;
  verts[i].clip.y = 3;
  if (i < 2) { tris[i] = uint3(i, i + 1, i + 2); Primitive p; fill(p, i); prims[i] = p; prims[i].ids.y = 7 + i; }
}
