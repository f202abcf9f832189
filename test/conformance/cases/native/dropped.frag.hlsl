// options: native=static targets=dxil
// What DXC's optimiser removes has no register, and moves no other resource's.
cbuffer Loop { int count; }
cbuffer Branch { int condition; }
cbuffer Switch { int selector; }
cbuffer Kept { int kept; }
Texture2D cancelled, mixed, divisor, skipped, last;

float4 main(float2 at : AT) : SV_Target {
  float4 parts = 0, same = cancelled[at];
  for (int i = 0; i < count; i++) parts.x += at.x;
  [branch] if (condition) parts.x = skipped[at].x;
  switch (selector) {
    case 1: parts.x = sin(at.x); break;
    case 2: parts.x = 2; break;
  }
  for (int j = 0; j < kept; j++) {
    if (at.y > j) break;
    parts.y += last[at].x;
  }
  return parts.y + (same - same) + lerp(mixed[at], 2, 1) + 0 / divisor[at];
}
