// options: extended targets=spirv,dxil
struct Input {
  float4 position : SV_Position;
  float2 uv : A;
  nointerpolation float3 corner : B;
  float3 weights : SV_Barycentrics;
  uint view : SV_ViewID;
  uint rate : SV_ShadingRate;
  uint layer : SV_RenderTargetArrayIndex;
  uint primitive : SV_PrimitiveID;
  uint coverage : SV_Coverage;
};

[earlydepthstencil]
float4 main(Input input, out uint coverage : SV_Coverage) : SV_Target {
  coverage = input.coverage & (input.view + input.rate + input.layer + input.primitive);
  float2 moved = EvaluateAttributeAtSample(input.uv, 1) + EvaluateAttributeSnapped(input.uv, int2(-3, 2));
  return float4(GetAttributeAtVertex(input.corner, 2) * input.weights, moved.x + EvaluateAttributeCentroid(input.uv).y);
}
