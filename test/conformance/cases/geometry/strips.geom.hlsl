// options: native targets=spirv,dxil,dxbc
// Strips of varying length, appended by helpers from inside loops, with an early return.
cbuffer Shape : register(b0) { float4 offset; uint layers; float limit; };
Texture2D<float4> heights : register(t1);
SamplerState linearSampler : register(s2);

struct Surface { float3 normal : NORMAL; float2 uv : TEXCOORD0; };
struct Input { float4 position : SV_Position; Surface surface; uint material : MATERIAL; };
struct Output {
  float4 position : SV_Position;
  Surface surface;
  nointerpolation uint material : MATERIAL;
  noperspective float weights[2] : WEIGHT;
  float2 clip : SV_ClipDistance;
  uint id : SV_PrimitiveID;
};

void shell(Input corner, uint layer, uint id, inout TriangleStream<Output> stream) {
  float height = heights.SampleLevel(linearSampler, corner.surface.uv, 0).x;
  Output o;
  o.position = corner.position + offset * layer + float4(corner.surface.normal * height, 2);
  o.surface = corner.surface;
  o.material = corner.material * 8 + layer;
  o.weights[0] = height;
  o.weights[1] = layer - height;
  o.clip = float2(height + 1, corner.position.x + 2);
  o.id = id * 4 + layer;
  stream.Append(o);
}

[maxvertexcount(14)]
void main(triangle Input corners[3], uint id : SV_PrimitiveID, inout TriangleStream<Output> stream) {
  for (uint layer = 0; layer <= layers % 3; layer++) {
    for (uint i = 0; i < 3; i++) shell(corners[i], layer, id, stream);
    if (corners[layer].position.y > limit) shell(corners[0], layer + 1, id, stream);
    else if (corners[layer].material == 1) return;
    stream.RestartStrip();
  }
  shell(corners[2], 7, id, stream);
}
