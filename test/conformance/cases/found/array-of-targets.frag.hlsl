// Direct3D cannot index render targets, so each element of an array of them is an output of its own.
void main(float4 colour : TEXCOORD0, out float4 first : SV_Target0, out float4 rest[2] : SV_Target1) {
  first = colour;
  rest[0] = colour.wzyx;
  rest[1] = colour * 2;
}
