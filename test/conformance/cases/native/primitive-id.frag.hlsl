// options: native=static
// FXC packs the primitive's number in its turn, as it does the layer.
float4 main(uint id : SV_PrimitiveID, uint layer : SV_RenderTargetArrayIndex, nointerpolation uint after : AFTER) : SV_Target {
  return float4(id, layer, after, 1);
}
