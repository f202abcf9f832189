// options: native=static shaderModel=6.3 targets=spirv,dxil
// A helper ends the shader, and what was written to the payload stays. DXC's SPIR-V loses it.
struct Payload { float t; uint n; };

#define DECIDE(p, x) { p.n += 5; if (x < 0.3) IgnoreHit(); p.n *= 2; if (x > 0.6) AcceptHitAndEndSearch(); }
#ifdef PLAIN
#define decide DECIDE
#else
void decide(inout Payload p, float x) DECIDE(p, x)
#endif

[shader("anyhit")]
void main(inout Payload p, BuiltInTriangleIntersectionAttributes hit) {
  p.t += 1;
  decide(p, hit.barycentrics.x);
  p.t += hit.barycentrics.y;
}
