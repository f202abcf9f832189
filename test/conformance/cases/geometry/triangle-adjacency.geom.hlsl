// options: native targets=spirv,dxil,dxbc
// Silhouette edges. Vertices, and arrays within them, are picked at run time.
struct Input { float3 position : POSITION; float widths[3] : WIDTH; int pick : PICK; };
struct Output { float4 position : SV_Position; float width : WIDTH; float cull : SV_CullDistance; };

float facing(float3 a, float3 b, float3 c) { return cross(b - a, c - a).z; }

[maxvertexcount(6)]
void main(triangleadj Input v[6], inout LineStream<Output> stream) {
  float own = facing(v[0].position, v[2].position, v[4].position);
  [loop] for (uint edge = 0; edge < 6; edge += 2) {
    uint next = (edge + 2) % 6;
    if (own * facing(v[edge].position, v[edge + 1].position, v[next].position) > 0) continue;
    [loop] for (uint end = 0; end < 2; end++) {
      uint at = end ? next : edge;
      Output o = { float4(v[at].position, 1.5), v[at].widths[uint(v[edge + 1].pick) % 3], own + 1 };
      stream.Append(o);
    }
    stream.RestartStrip();
  }
}
