// options: native targets=spirv,dxil,dxbc
// Nested structs, arrays and Booleans among the inputs, picked at run time.
struct Inner { float2 uv[2] : UV; bool isEdge : EDGE; };
struct Point { float4 position : SV_Position; Inner inner; int3 cell : CELL; };
struct Patch { float edges[4] : SV_TessFactor; float inside[2] : SV_InsideTessFactor; bool isFlat : FLAT; float3 a[3] : A; uint z : Z; };
struct Output { float4 position : SV_Position; Inner inner; float3 a : A; float2 cull : SV_CullDistance; float clip : SV_ClipDistance; };
Point pick(const OutputPatch<Point, 4> points, uint i) { return points[i % 4]; }
[domain("quad")]
Output main(Patch p, const OutputPatch<Point, 4> points, float2 at : SV_DomainLocation) {
  Point a = pick(points, p.z), b = pick(points, p.z + 1);
  Output o;
  o.position = lerp(a.position, b.position, at.x) + at.y;
  o.inner = b.inner;
  o.inner.uv[1] += points[a.cell.x & 3].inner.uv[a.cell.y & 1];
  o.a = p.isFlat ? p.a[p.z % 3] : p.a[0] + p.inside[1];
  o.cull = a.inner.uv[0] + 1;
  o.clip = at.x - 0.2;
  return o;
}
