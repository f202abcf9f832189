// options: targets=dxil bindings=unchecked
Texture2D<float4> layers[4] : register(t0, space2);
Texture3D<float4> volume : register(t2, space2); // error: unsupported-by-target

float4 main(nointerpolation uint index : TEXCOORD0) : SV_Target {
  return layers[index].Load(0) + volume.Load(0);
}
