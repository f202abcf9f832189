// options: native targets=spirv,dxil,dxbc notRun=dxil
// Each instance picks its own matrix, layer and viewport. libvkd3d-shader cannot translate DXIL's instance number.
cbuffer Views : register(b0) { float4x4 views[3]; };

struct Output {
  float4 position : SV_Position;
  float3 colour : COLOR;
  uint layer : SV_RenderTargetArrayIndex;
  uint viewport : SV_ViewportArrayIndex;
};
struct Input { float4 position : POSITION; float3 colour : COLOR; };

[instance(3)]
[maxvertexcount(3)]
void main(line Input ends[2], uint instance : SV_GSInstanceID, uint id : SV_PrimitiveID, inout LineStream<Output> stream) {
  Output o;
  o.layer = (instance + id) % 4;
  o.viewport = instance * 2 + 1;
  [unroll] for (int i = 0; i < 2; i++) {
    o.position = mul(views[instance], ends[i].position) + float4(0, 0, 0, 2);
    o.colour = ends[i].colour - ends[1 - i].colour.zxy * instance;
    stream.Append(o);
  }
  // The fields that are not set again go out with the next vertex too.
  o.position.xy = -o.position.yx;
  if (instance != 1) stream.Append(o);
}
