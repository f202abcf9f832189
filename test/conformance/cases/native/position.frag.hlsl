// options: native
// The w of a pixel's position is the vertex's, not its reciprocal.
float4 main(float2 uv : TEXCOORD3, float4 position : SV_Position, float fog : FOG, float unused : UNUSED) : SV_Target {
  return float4(uv, position.w, fog);
}
