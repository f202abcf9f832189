// options: native=static targets=dxil,dxbc
// A gather with a comparison has the type of the texels, whatever that is.
Texture2D<uint> counts : register(t0);
Texture2D<int4> offsets : register(t1);
SamplerComparisonState less : register(s0);

float4 main(float2 uv : TEXCOORD0) : SV_Target {
  return float4(counts.GatherCmp(less, uv, 0.5)) + offsets.GatherCmpRed(less, uv, 0.25);
}
