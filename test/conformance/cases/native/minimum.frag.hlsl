// options: native
min16float4 main(min16float2 a : A, float b : B, min16int c : C) : SV_Target {
  return min16float4(a > b, c < 0, 0.5);
}
