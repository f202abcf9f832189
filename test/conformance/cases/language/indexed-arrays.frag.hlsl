// Arrays of resources are flattened even where the index is computed, and an index past the end reads zero.
Texture2D layers[3] : register(t0, space2);
SamplerState filters[3] : register(s0, space2);
cbuffer Choice : register(b0, space3) { uint layer; uint filter; };

float4 main(float2 uv : TEXCOORD0) : SV_Target
{
    float4 sampled = layers[layer & 3].Sample(filters[filter % 3], uv);
    return sampled + layers[filter & 3].Load(int3(1, 1, 0));
}
