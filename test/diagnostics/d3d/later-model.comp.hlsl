// options: targets=dxil
Texture2D image : register(t0);
SamplerState smooth : register(s0);
RWStructuredBuffer<float4> colors : register(u0, space1);

[WaveSize(32)] [numthreads(8, 8, 1)] void main(uint2 id : SV_DispatchThreadID) {
    colors[id.x] = image.Sample(smooth, id / 8.0); // warning: beyond-baseline
}
