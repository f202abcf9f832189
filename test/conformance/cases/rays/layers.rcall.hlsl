// options: native=static shaderModel=6.3 targets=spirv,dxil
// A callable that calls others, with its own data and with a copy.
struct Layer { float3 colour; uint next; };
struct Surface { Layer layers[2]; float blend; };

[shader("callable")]
void main(inout Surface s) {
  Layer top = s.layers[DispatchRaysIndex().x % 2];
  CallShader(top.next + 1, top);
  s.layers[0].colour = lerp(s.layers[1].colour, top.colour, s.blend);
  if (top.next % 2) CallShader(2, s);
  s.layers[1].next += top.next;
}
