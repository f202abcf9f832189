// options: native targets=spirv,dxil,dxbc
// FXC gives the primitive's number a register of its own, in its turn.
struct Output {
  float4 position : SV_Position;
  nointerpolation uint before : BEFORE;
  uint id : SV_PrimitiveID;
  uint layer : SV_RenderTargetArrayIndex;
  float2 after : AFTER;
};

[maxvertexcount(1)]
void main(point float4 position[1] : POSITION, uint id : SV_PrimitiveID, inout PointStream<Output> stream) {
  Output o = { position[0], id + 1, id + 2, id % 4, position[0].wz };
  stream.Append(o);
}
