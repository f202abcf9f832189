// options: targets=spirv bindings=unchecked
Texture2D<uint> image;
SamplerState nearest;

uint4 main(float2 uv : UV) : SV_Target {
  return image.GatherRaw(nearest, uv); // error: unsupported-by-target
}
