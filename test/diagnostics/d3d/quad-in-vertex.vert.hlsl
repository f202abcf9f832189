// options: targets=dxil bindings=unchecked
float4 main(float x : X) : SV_Position {
  return QuadReadAcrossX(x); // error: unsupported-by-target
}
