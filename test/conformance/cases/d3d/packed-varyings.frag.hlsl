// Varyings share registers by interpolation, and the position's w is 1/w.
struct Input {
  float4 position : SV_Position;
  float2 uv : A;
  nointerpolation uint index : B;
  float3 normal : C;
  noperspective float depth : D;
  float fog : E;
  float2 corners[2] : F;
  nointerpolation float flat : G;
  bool front : SV_IsFrontFace;
};

float4 main(Input input, out int2 ids : SV_Target2) : SV_Target0 {
  if (!(input.fog < 0.75)) discard;
  ids = int2(input.index, input.front);
  return float4(input.uv + input.corners[input.index & 1], input.normal.y * input.depth + input.flat, input.position.w);
}
