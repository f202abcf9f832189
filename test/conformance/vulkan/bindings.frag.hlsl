// Resources with and without registers, and inputs that are not all read.
float loose;
Texture2D plain;
Texture2D numbered : register(t0);
SamplerState smooth;
SamplerState other : register(s1, space1);
cbuffer Material { float4 tint; };
RWStructuredBuffer<float> counted;
Texture2D unused;
AppendStructuredBuffer<float> appended : register(u3);
Texture2D layers[3];
Texture2D spaced : register(space1);
StructuredBuffer<float> weights;
[[vk::binding(2, 2)]] Texture2D placed : register(t9);
[[vk::combinedImageSampler]] Texture2D joined : register(t4, space3);
[[vk::combinedImageSampler]] SamplerState joinedSampler : register(s4, space3);

float4 main(float4 position : SV_Position, float unread : UNREAD, float2 uv : TEXCOORD3) : SV_Target1 {
  if (loose > 1e30) {
    appended.Append(1);
    counted[counted.IncrementCounter()] = 2;
  }
  int3 texel = int3(1, 2, 0);
  return plain.Sample(smooth, uv) + numbered.Sample(other, uv) * tint + layers[0].Load(texel) + layers[1].Load(texel) +
         layers[2].Load(texel) + spaced.Load(texel) * weights[1] + placed.Load(texel) + joined.Sample(joinedSampler, uv) +
         position.w;
}
