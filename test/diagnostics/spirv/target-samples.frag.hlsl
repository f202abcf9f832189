// options: targets=spirv
float4 main() : SV_Target {
  return GetRenderTargetSampleCount(); // error: unsupported-by-target
}
