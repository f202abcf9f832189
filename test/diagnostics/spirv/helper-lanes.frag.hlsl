// options: targets=spirv
[WaveOpsIncludeHelperLanes]
float4 main(float x : X) : SV_Target { // warning: helper-lanes
  return WaveActiveSum(x);
}
