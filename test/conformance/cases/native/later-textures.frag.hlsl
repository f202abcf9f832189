// options: native=static enable16BitTypes shaderModel=6.7 targets=dxil
Texture2D<uint16_t> small : register(t0);
Texture2DArray<uint> medium : register(t1);
Texture2D<uint64_t> large : register(t2);
Texture2D<float4> image : register(t3);
SamplerState nearest : register(s0);
RWTexture2DMS<float4> samples : register(u1);

[WaveOpsIncludeHelperLanes]
float4 main(float2 uv : UV, int2 offset : OFFSET) : SV_Target {
  uint status;
  uint4 raw = small.GatherRaw(nearest, uv) + medium.GatherRaw(nearest, uv.xyx, offset, status);
  raw += (uint4)(large.GatherRaw(nearest, uv, int2(1, -1)) >> 32);
  samples.sample[1][offset] = image.Sample(nearest, uv, offset);
  return raw + CheckAccessFullyMapped(status) + WaveActiveSum(uv.x) + QuadAny(uv.y > 0);
}
