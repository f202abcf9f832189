tbuffer Table : register(t0) { float4 row; float2 pairs[2]; };
TextureCubeArray skies[3] : register(t1);
Texture1D<uint> heights : register(t4);
SamplerState smooth : register(s0);
AppendStructuredBuffer<uint2> appended : register(u2);
RWByteAddressBuffer words : register(u3);
RWBuffer<int> counts : register(u4);

float4 main(float4 position : SV_Position, noperspective float2 uv : UV3, uint index : INDEX, float3 normals[2] : NORMAL,
            bool isFront : SV_IsFrontFace, out float depth : SV_Depth, out int2 ids : SV_Target1) : SV_Target0 {
    appended.Append(index);
    words.Store(0, heights[index]);
    counts[index] = isFront;
    depth = uv.x;
    ids = index;
    return skies[1].Sample(smooth, position) * row + normals[1].x;
}
