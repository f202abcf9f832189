// options: native
struct Output {
  float2 uv : TEXCOORD3;
  float4 position : SV_Position;
  float fog : FOG;
  nointerpolation int id : ID;
  row_major float2x3 frame : FRAME;
  float2 list[2] : LIST;
};

Output main(float3 position : POSITION, float2 uv : TEXCOORD1, row_major float2x3 frame : FRAME, int id : BLENDINDICES) {
  Output output = { uv, float4(position, 1), position.z * 2, id + 1, frame + 1, uv.yx, frame[1].yz };
  return output;
}
