// options: targets=dxil convention=native shaderModel=6.6
Texture2D image;
SamplerState smooth;

float4 main(float2 uv : UV, int2 offset : OFFSET) : SV_Target {
  return image.Sample(smooth, uv, offset); // error: non-constant-offset
}
