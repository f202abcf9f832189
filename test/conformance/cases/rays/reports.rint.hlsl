// options: native=static shaderModel=6.3 targets=spirv,dxil
// Reports from a helper in a loop. An accepted report changes RayTCurrent(), so it cannot be read once for all.
struct Attributes { float2 where; uint tries; float limit; };
cbuffer Slabs : register(b0) { float thickness; };

bool report(float t, uint tries) {
  Attributes a = { (ObjectRayOrigin() + ObjectRayDirection() * t).xz, tries, RayTCurrent() };
  return ReportHit(t, tries + 4 * PrimitiveIndex(), a);
}

[shader("intersection")]
void main() {
  uint accepted = 0;
  for (uint i = 0; i < 3; i++) {
    float t = RayTMin() + (3 - i) * (0.5 + min(abs(thickness), 2)) + 0.125 * InstanceIndex();
    if (t < RayTCurrent() && report(t, accepted)) accepted++;
  }
}
