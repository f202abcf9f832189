// options: extended shaderModel=6.6 targets=spirv,dxil
// Handles from a heap go wherever others do. DXC's SPIR-V cannot choose between them, so its twin chooses indices.
RWStructuredBuffer<float4> results : register(u0, space1);
Texture2D<float4> bound : register(t0, space2);

Texture2D<float4> imageAt(uint index) { return ResourceDescriptorHeap[NonUniformResourceIndex(index)]; }
float4 corner(Texture2D<float4> image) { return image[uint2(1, 2)]; }

#ifdef PLAIN
float4 total(uint id) {
  float4 sum = corner(imageAt(1)) + corner(imageAt(2)) + corner(imageAt(3)) + corner(imageAt(4)) + corner(imageAt(5));
  sum += corner(imageAt(id & 1 ? 6 : 7)) + corner(imageAt(id & 2 ? 8 : 9));
  if (id == 3) sum += corner(bound);
  else sum += corner(imageAt(10));
  for (uint round = 0; round < id; round++) sum += corner(imageAt(round ? 11 + round : 11));
  return sum;
}
#else
template <typename T> struct Table { T operator[](uint index) { return (T)ResourceDescriptorHeap[index]; } };
struct Pair { Texture2D<float4> first, second; };
static const Table<Texture2D<float4> > images;
static Texture2D<float4> first = ResourceDescriptorHeap[1];

float4 total(uint id) {
  Pair pair = { ResourceDescriptorHeap[2], ResourceDescriptorHeap[3] };
  float4 sum = corner(first) + corner(pair.first) + corner(pair.second) + corner(images[4]) + corner(ResourceDescriptorHeap[5]);
  Texture2D<float4> branched = imageAt(7);
  if (id & 1) branched = ResourceDescriptorHeap[NonUniformResourceIndex(6 + id / 4)];
  sum += corner(branched) + corner(id & 2 ? imageAt(8 + id / 4) : imageAt(9));
  Texture2D<float4> mixed = ResourceDescriptorHeap[10];
  if (id == 3) mixed = bound;
  sum += corner(mixed);
  Texture2D<float4> carried = ResourceDescriptorHeap[11];
  for (uint round = 0; round < id; round++) {
    sum += corner(carried);
    carried = imageAt(12 + round);
  }
  return sum;
}
#endif

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) { results[id] = total(id); }
