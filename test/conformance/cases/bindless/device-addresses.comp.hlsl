// options: extended targets=spirv
// The runner has no device addresses, so this is only validated. test/bindless.test.js checks the offsets.
struct Item { float3 position; bool isLit; float2x3 turn; double mass[2]; };
cbuffer Addresses : register(b0, space2) { uint64_t source, target; };

[numthreads(1, 1, 1)]
void main() {
  Item item = vk::RawBufferLoad<Item>(source, 16);
  item.position += vk::RawBufferLoad(source + 128);
  vk::RawBufferStore(target, item, 16);
  vk::RawBufferStore<float4>(target + 128, 1);
}
