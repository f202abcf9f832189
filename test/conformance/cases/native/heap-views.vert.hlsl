// options: native=static enable16BitTypes shaderModel=6.7 targets=dxil
struct Settings { half scale; float4x4 transform; };

float4 main(uint id : SV_VertexID) : SV_Position {
  ConstantBuffer<Settings> settings = ResourceDescriptorHeap[id];
  RWTexture2D<unorm float4> normalized = ResourceDescriptorHeap[1];
  RWTexture2D<uint64_t> depths = ResourceDescriptorHeap[2];
  RWTexture2DMS<float> samples = ResourceDescriptorHeap[3];
  TextureCube<half4> sky = ResourceDescriptorHeap[4];
  Texture2D<float> shadow = ResourceDescriptorHeap[5];
  SamplerComparisonState less = SamplerDescriptorHeap[id];
  SamplerState smooth = SamplerDescriptorHeap[0];
  InterlockedMax(depths[uint2(id, 0)], id);
  samples[uint2(0, id)] = shadow.SampleCmpLevel(less, 0.5, 0.5, id);
  return mul(settings.transform, normalized[uint2(id, 1)]) + sky.SampleLevel(smooth, 1, 0) * settings.scale;
}
