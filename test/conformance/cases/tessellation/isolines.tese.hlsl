// options: native targets=spirv,dxil,dxbc
// The patch constants are separate parameters.
struct Point { float3 position : POSITION; float thickness : THICKNESS; };
struct Output { float4 position : SV_Position; float3 strand : STRAND; };

[domain("isoline")]
Output main(float factors[2] : SV_TessFactor, float span : SPAN, float2 at : SV_DomainLocation, const OutputPatch<Point, 2> points) {
  Output o;
  o.position = float4(lerp(points[0].position, points[1].position, at.x) + at.y * points[1].thickness, 2);
  o.strand = float3(at.y * factors[0], at.x * factors[1], span - points[0].thickness);
  return o;
}
