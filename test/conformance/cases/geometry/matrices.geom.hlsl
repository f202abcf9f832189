// options: native targets=spirv,dxil,dxbc
// Matrices, a Boolean and a base struct among the varyings.
struct Input { float4 position : SV_Position; row_major float2x3 frame : FRAME; float clip : SV_ClipDistance; };
struct Base { float4 position : SV_Position; };
struct Output : Base { row_major float3x2 frame : FRAME; bool flag : FLAG; float clip : SV_ClipDistance; };
[maxvertexcount(3)]
void main(triangle Input v[3], inout TriangleStream<Output> stream) {
  for (int i = 0; i < 3; i++) {
    Output o;
    o.position = v[i].position;
    o.frame = transpose(v[(i + 1) % 3].frame);
    o.frame[i].x += v[0].frame[i % 2][2];
    o.flag = v[i].frame._12 > 0.5;
    o.clip = v[2 - i].clip;
    stream.Append(o);
  }
}
