// options: native=static targets=dxil
// Only what is left after optimising takes a register, and the written ones go first.
struct Block { float x; };
Texture2D unused : register(t0);
Texture2D first;
Texture2D folded;
Texture2D three[3];
Texture2D written : register(t3);
tbuffer Table { float entry; }
Texture2D second;
Texture2D elsewhere : register(space2);
Texture2D unbounded[] : register(space3);
Texture2D before : register(t5, space3);
Texture2D staged : register(vs, t20) : register(ps, t21);
SamplerState filter;
ConstantBuffer<Block> block;
cbuffer Unused : register(b0) { float never; }
[[vk::push_constant]] Block pushed;
[[vk::binding(7, 7)]] RWTexture2D<unorm float4> image;
[[vk::constant_id(0)]] const int specialized = 3;
struct Material { Texture2D color; SamplerState filter; Texture2D spare; Texture2D layers[2]; };
Material material : register(t30) : register(s3);

float4 main([[vk::location(3)]] uint2 at : AT, [[vk::builtin("PointSize")]] float size : PSIZE) : SV_Target {
  image[at] = pushed.x + specialized + size + block.x + entry;
  return first.Sample(filter, at) + folded[at] * 0 + three[1][at] + written[at] + second[at] + elsewhere[at] +
         unbounded[at.x][at] + before[at] + staged[at] + material.color.Sample(material.filter, at) +
         material.layers[1][at];
}
