cbuffer Camera : register(b1) { float4x3 view; };
struct Output { float4 position : SV_Position; nointerpolation uint2 ids : IDS; };

Output main(float unread : UNREAD, float4 position : POSITION, uint vertex : SV_VertexID, uint instance : SV_InstanceID) {
  Output output = { float4(mul(position, view), 1), uint2(vertex, instance) };
  return output;
}
