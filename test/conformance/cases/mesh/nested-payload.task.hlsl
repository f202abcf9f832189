// options: native=static shaderModel=6.5 targets=spirv,dxil
// A payload of structs and arrays, which a helper fills.
struct Strand { float root; uint segments; };
struct Payload { float2 wind; Strand strands[3]; float2 bend[3]; int tags[5]; };
cbuffer Field : register(b0) { float4 roots[3]; uint3 size; float gust; };

groupshared Payload p;

void plant(out Strand strand, uint index) {
  strand.root = roots[index].z * gust;
  strand.segments = size[index] + index;
}

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
  p.wind = float2(gust, group.x + 2 * group.y - group.z * 4.0);
  for (uint i = 0; i < 3; i++) {
    plant(p.strands[i], (i + group.x) % 3);
    p.bend[i] = roots[i].wx + i;
  }
  for (int t = 0; t < 5; t++) p.tags[t] = t * t - int(size.y);
  DispatchMesh(size.x + 1, size.y, size.z + group.x, p);
}
