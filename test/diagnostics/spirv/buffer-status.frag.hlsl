// options: targets=spirv bindings=unchecked
ByteAddressBuffer words;

uint main() : SV_Target {
  uint status;
  words.Load(0, status); // error: unsupported-by-target
  return status;
}
