// options: native=static
StructuredBuffer<float3> positions : register(t0);
ByteAddressBuffer words : register(t1);

float4 main(nointerpolation uint index : INDEX) : SV_Target {
  uint first, second;
  float3 position = positions.Load(index, first) + words.Load3(4 * index, second);
  bool isMapped = CheckAccessFullyMapped(first) && CheckAccessFullyMapped(second);
  return float4(isMapped ? position : GetRenderTargetSamplePosition(index).xyx, GetRenderTargetSampleCount());
}
