// options: targets=dxil
float4 main(
  double height : HEIGHT // error: unsupported-by-target
) : SV_Position {
  return float(height);
}
