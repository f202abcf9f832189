struct Inner { float3 position; bool visible; };
struct Particle { Inner inner[2]; float2x3 columns; row_major int2x3 rows; double age; uint id; min16float small; };
struct Material { Texture2D albedo; SamplerState filter; };
struct Tint { float4 color; float unread; };

StructuredBuffer<Particle> particles;
StructuredBuffer<float3> points[2];
StructuredBuffer<float3x4> transforms;
StructuredBuffer<bool> truths;
RWStructuredBuffer<Inner> counted : register(u1);
AppendStructuredBuffer<uint2> appended : register(u2);
RWByteAddressBuffer words : register(u3);
RWTexture2D<unorm float4> image : register(u4);
RWBuffer<int2> pairs : register(u5);
ByteAddressBuffer bytes;
Buffer<uint3> triples;
Texture2D<float> shadow;
Texture2DMS<float2> anySamples;
TextureCubeArray skies[] : register(t0, space2);
Texture3D<min16float3> volumes[2][2];
Texture1D unread;
SamplerComparisonState comparer;
Material material;
tbuffer Table { float4 row; float unreadRow; };
TextureBuffer<Tint> tint;
namespace scene { Texture1D<int> heights; }

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD3, nointerpolation uint index : Index, float3 unused : NORMAL) : SV_Target {
    counted[counted.IncrementCounter()].visible = truths[0];
    appended.Append(index);
    words.InterlockedAdd(0, 1);
    image[index.xx] = position.x;
    pairs[0] = 1;
    return particles[index].id + points[index][0].x + transforms[0][1].y + bytes.Load(0) + triples[0].x
        + shadow.SampleCmp(comparer, uv, 0.5) + anySamples.Load(0, 1).x
        + skies[index].SampleBias(material.filter, position.xyzx, 1) + volumes[index][1][index.xxx].x
        + material.albedo.SampleGrad(material.filter, uv, 1, 2) + row + tint.color + scene::heights[0];
}
