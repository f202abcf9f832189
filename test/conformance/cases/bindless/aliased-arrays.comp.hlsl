// options: extended targets=spirv
// Unbounded arrays of every kind, with several on one binding.
struct Item { float4 color; };
[[vk::binding(0, 2)]] Texture2D<float4> images[];
[[vk::binding(0, 2)]] Texture3D<float4> volumes[];
[[vk::binding(0, 3)]] StructuredBuffer<Item> items[];
[[vk::binding(0, 3)]] ByteAddressBuffer words[];
[[vk::binding(0, 4)]] SamplerState samplers[];
[[vk::binding(0, 5)]] Buffer<float4> typed[];
[[vk::binding(0, 6)]] ConstantBuffer<Item> constants[];
[[vk::binding(0, 7)]] RWTexture2D<float4> targets[];
[[vk::binding(0, 8)]] RWBuffer<uint> counts[];

#define OWN NonUniformResourceIndex(id)

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
  float4 sum = images[OWN].SampleLevel(samplers[1], 0.4, 0) + volumes[5][uint3(id, 0, 1)] + items[OWN][1].color;
  targets[OWN][uint2(0, 0)] = sum + typed[OWN][2] + constants[2].color;
  counts[3][id] = words[6].Load(4 * id);
}
