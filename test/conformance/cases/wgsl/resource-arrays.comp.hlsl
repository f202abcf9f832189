// WebGPU has no arrays of resources, and no 1D textures with levels or layers.
Texture2D<float4> layers[3] : register(t0, space0);
Texture1DArray<float4> ramps : register(t3, space0);
Texture3D<uint4> cells : register(t4, space0);
RWTexture1D<float> row : register(u0, space1);
RWStructuredBuffer<float4> results : register(u1, space1);
cbuffer Choice : register(b0, space2) { uint choice; };

[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    uint width, count, levels;
    ramps.GetDimensions(1, width, count, levels);
    results[id] = layers[choice % 3].Load(int3(id, 2, 1)) + layers[1][uint2(3, id)];
    results[8 + id] = ramps.Load(int3(id, id % 3, 1)) + float4(width, count, levels, cells[uint3(id, 1, 2)].y % 100);
    row[id] += id;
}
