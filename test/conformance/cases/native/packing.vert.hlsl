// options: native=static targets=dxil
// Each element takes the first place that fits, whatever comes after it.
struct Nested { float2 a[2]; float b; float2x2 c; float d; };
struct Input {
  float3 position : position;
  float2x3 columns : M;
  row_major float2x3 rows : R2;
  bool flag : B;
  min16float2 low : H;
  float list[2] : A3;
  uint vertex : sv_vertexid;
  uint instance : SV_InstanceID;
  float4 named : SV_Position;
  min16int small : MI;
};
struct Output {
  float2 a : A;
  float4 position : sv_position;
  float clip1 : SV_ClipDistance1;
  float2 clip0 : SV_ClipDistance0;
  float cull : SV_CullDistance;
  bool flag : B;
  min16float2 low : H;
  float z : Z;
  uint layer : SV_RenderTargetArrayIndex;
  uint u : U;
  Nested nested : N;
  float2x3 columns : M;
  uint instance : SV_InstanceID;
  nointerpolation float flat : F;
  uint viewport : SV_ViewportArrayIndex;
};

Output main(Input input, out centroid float last : Q) {
  Output output = (Output)0;
  output.columns = input.columns;
  last = input.flag + input.low.x + input.small;
  return output;
}
