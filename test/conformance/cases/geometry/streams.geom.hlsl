// options: native=static targets=spirv,dxil,dxbc spirvTwin=streams.glsl
// DXC's SPIR-V sends every vertex to the first stream, so the reference is the same shader in GLSL.
struct Input { float4 position : POSITION; uint kind : KIND; };
struct Drawn { float4 position : SV_Position; float2 uv : TEXCOORD; };
struct Kept { float3 centre : CENTRE; uint kind : KIND; };
struct Counted { int count : COUNT; };

void keep(Input v, inout PointStream<Kept> stream) {
  Kept k = { v.position.zyx, v.kind + 1 };
  stream.Append(k);
}

[maxvertexcount(7)]
void main(triangle Input v[3], inout PointStream<Drawn> drawn, inout PointStream<Kept> kept, inout PointStream<Counted> counted) {
  Counted total = { 0 };
  for (int i = 0; i < 3; i++) {
    Drawn d = { v[i].position, v[i].position.xy * 2 };
    if (v[i].kind % 2) {
      keep(v[i], kept);
      total.count++;
    }
    drawn.Append(d);
  }
  kept.RestartStrip();
  counted.Append(total);
}
