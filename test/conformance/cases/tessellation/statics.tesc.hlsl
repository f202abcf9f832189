// options: native targets=spirv,dxil,dxbc
// Each of the two functions starts with its own static variables. The constants are `out` parameters.
cbuffer Detail : register(b0) { float detail; };
static float scale = 1.5;

struct Point { float3 position : POSITION; };

float grow() { scale += abs(detail); return scale; }
// In DXC's SPIR-V the two share them.
#ifdef PLAIN
static float otherScale = 1.5;
float growPoint() { otherScale += abs(detail); return otherScale; }
#else
#define growPoint grow
#endif

void constants(InputPatch<Point, 3> given, out float edges[3] : SV_TessFactor, out float inside : SV_InsideTessFactor, out int2 marks : MARKS) {
  for (int i = 0; i < 3; i++) edges[i] = min(grow(), 7);
  inside = 2;
  marks = int2(given[2].position.xy * 10);
}

[domain("tri")][partitioning("fractional_odd")][outputtopology("triangle_ccw")][outputcontrolpoints(1)][patchconstantfunc("constants")]
Point main(InputPatch<Point, 3> given, uint i : SV_OutputControlPointID) {
  Point o = { given[0].position * growPoint() + given[1].position };
  return o;
}
