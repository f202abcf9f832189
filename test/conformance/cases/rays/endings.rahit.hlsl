// options: native=static shaderModel=6.3 targets=spirv,dxil
// A hit is ignored or accepted from inside a loop. What was written to the payload before that must stay, and nothing after it.
struct Payload { float transmitted; uint visits; uint marks[3]; };
struct Attributes { float3 normal; uint layers; };
StructuredBuffer<float> opacities : register(t0);

[shader("anyhit")]
void main(inout Payload p, Attributes hit) {
  p.visits += 1;
  for (uint layer = 0; layer <= hit.layers % 3; layer++) {
    float opacity = opacities[PrimitiveIndex() * 3 + layer] + hit.normal.y * 0.125;
    p.marks[layer] += HitKind() + 1;
    if (opacity < 0.3) IgnoreHit();
    p.transmitted -= opacity;
    if (opacity > 0.8) AcceptHitAndEndSearch();
  }
  p.visits += 16;
}
