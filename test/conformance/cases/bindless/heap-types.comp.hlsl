// options: extended shaderModel=6.6 targets=spirv,dxil
struct Item { float4 color; uint count; };
struct Settings { float4 tint; uint scale; };
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  Texture2D<float4> image = ResourceDescriptorHeap[NonUniformResourceIndex(id)];
  SamplerState smooth = SamplerDescriptorHeap[1];
  Texture3D<uint> volume = ResourceDescriptorHeap[5];
  Buffer<float2> typed = ResourceDescriptorHeap[6];
  StructuredBuffer<Item> items = ResourceDescriptorHeap[7];
  ConstantBuffer<Settings> settings = ResourceDescriptorHeap[8];
  globallycoherent RWByteAddressBuffer words = ResourceDescriptorHeap[9];
  RWTexture2D<float4> target = ResourceDescriptorHeap[10];

  results[id] = image.SampleLevel(smooth, float2(0.3, 0.6), 0) + typed[id].xyxy + items[id].color * settings.tint;
  words.Store(4 * id, volume[uint3(id, 1, 2)] + items[id].count * settings.scale);
  target[uint2(id, 0)] = results[id];
}
