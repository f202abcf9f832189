// options: native=static enable16BitTypes shaderModel=6.6 targets=dxil
// Types of 16 bits share no register with wider ones.
struct Item { float x; half y; };
RWStructuredBuffer<Item> items;
StructuredBuffer<half> weights;
Texture2D<half4> colors;
RWTexture2D<half2> sums;
Buffer<int16_t> offsets;
SamplerState filter;

half4 main(half a : A, float b : B, half2 c : C, int16_t d : D, int e : E, half4 position : SV_Position,
           uint16_t primitive : SV_PrimitiveID) : SV_Target {
  items[items.IncrementCounter()].y = weights[e] + offsets[primitive];
  sums[uint2(position.xy)] = c;
  return colors.Sample(filter, c) + colors.GatherRed(filter, c) + a;
}
