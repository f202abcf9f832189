// options: native targets=spirv,dxil,dxbc
// Both functions hand their patch to one helper.
cbuffer Hair : register(b0) { float strands; float segments; };

struct Point { float3 position : POSITION; float thickness : THICKNESS; };
struct Patch { float factors[2] : SV_TessFactor; float span : SPAN; };

float spanOf(InputPatch<Point, 4> given, uint from) { return distance(given[from].position, given[3].position); }

Patch constants(InputPatch<Point, 4> given) {
  Patch p;
  p.span = spanOf(given, 0);
  p.factors[0] = 1.5 + min(abs(strands), 3);
  p.factors[1] = 2.5 + min(abs(segments) * p.span, 6);
  return p;
}

[domain("isoline")]
[partitioning("fractional_even")]
[outputtopology("line")]
[outputcontrolpoints(2)]
[patchconstantfunc("constants")]
Point main(InputPatch<Point, 4> given, uint i : SV_OutputControlPointID) {
  Point o = given[i + 1];
  if (o.thickness < 0.3) return o;
  o.thickness += spanOf(given, i);
  return o;
}
