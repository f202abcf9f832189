// options: native targets=spirv,dxil,dxbc
// A Bézier patch of sixteen points, with points and constants that are picked at run time.
struct Point { float4 position : SV_Position; float2 uv : TEXCOORD; };
struct Patch {
  float edges[4] : SV_TessFactor;
  float inside[2] : SV_InsideTessFactor;
  float2 corners[4] : CORNER;
};

float4 bernstein(float t) {
  float s = 1 - t;
  return float4(s * s * s, 3 * t * s * s, 3 * t * t * s, t * t * t);
}

[domain("quad")]
void main(const OutputPatch<Point, 16> points, Patch patch, float2 at : SV_DomainLocation, uint id : SV_PrimitiveID,
          out float4 position : SV_Position, out float2 uv : TEXCOORD, out float2 factors : FACTORS) {
  float4 across = bernstein(at.x), down = bernstein(at.y);
  position = float4(0, 0, 0, 1);
  [loop] for (uint i = 0; i < 16; i++) position += points[i].position * dot(across, i % 4 == uint4(0, 1, 2, 3)) * dot(down, i / 4 == uint4(0, 1, 2, 3));
  uv = points[5 * (id % 4)].uv + patch.corners[3 - id % 4] * at;
  factors = float2(id % 2 ? patch.edges[1] + patch.edges[2] : patch.edges[0] - patch.edges[3], patch.inside[0] - 2 * patch.inside[1]);
}
