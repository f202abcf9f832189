// options: native
Texture2D<float2> pairs : register(t0);
Texture2D<min16float4> low : register(t1);
Buffer<uint3> triples : register(t2);
RWTexture2D<float> single : register(u3);
RWBuffer<float4> results : register(u4);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex, uint3 group : SV_GroupID) {
  if (any(group)) return;
  single[uint2(id, 0)] += pairs[uint2(id, 1)].y;
  results[id] = float4(triples[id] & 255, low[uint2(id, 0)].x > 100);
}
