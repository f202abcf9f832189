struct Inner { float3 position; bool visible; };
struct Particle { Inner inner[2]; float2x3 columns; row_major int2x3 rows; double age; uint id; };
struct Tint { float4 color; float weights[2]; };

cbuffer Scene : register(b0) { float gap; float2x3 columns; row_major float2x3 rows; Inner inner[2]; float last; };
ConstantBuffer<Tint> tints[2] : register(b1, space2);
StructuredBuffer<Particle> particles : register(t0);
StructuredBuffer<float3> points[2] : register(t1);
ByteAddressBuffer bytes : register(t3);
Buffer<uint3> triples : register(t4);
Texture2DArray<float> shadow : register(t5);
Texture2DMS<int2> samples : register(t6);
SamplerComparisonState comparer : register(s1, space1);
RWStructuredBuffer<Inner> counted : register(u0);
RWTexture3D<float4> image : register(u1);
groupshared float sums[64];

[numthreads(8, 4, 2)]
void main(uint at : SV_GroupIndex, uint3 id : SV_DispatchThreadID) {
    sums[at] = particles[at].id + points[1][at].x + bytes.Load(0) + triples[at].x + samples.Load(id.xy, 1).x;
    GroupMemoryBarrierWithGroupSync();
    counted[counted.IncrementCounter()].position = sums[63 - at] * gap;
    image[id] = tints[1].color * shadow.SampleCmpLevelZero(comparer, id, last);
}
