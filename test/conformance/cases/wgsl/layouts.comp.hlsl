// Layouts that WGSL's own rules would not give: vectors off their alignment, padded elements, matrices by rows.
struct Light { float range; float3 color; float2 cone; };
cbuffer Frame : register(b0, space2)
{
    float before;
    float3 unaligned;
    float weights[3];
    float2 pairs[2];
    float2x3 wide;
    row_major float3x2 tall;
    float3x3 normal;
    Light lights[2];
    uint pick;
};
cbuffer Sparse : register(b1, space2)
{
    float near : packoffset(c0.z);
    float4 far : packoffset(c5);
};
struct Item { uint id; float3 position; float2x2 turn; float4x3 bone; float2 corners[2]; float last; };
StructuredBuffer<Item> source : register(t0, space0);
StructuredBuffer<float3> points : register(t1, space0);
RWStructuredBuffer<Item> target : register(u0, space1);
RWStructuredBuffer<float4> sums : register(u1, space1);

[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    uint two = (pick + id) % 2, three = (pick + id) % 3;
    Item item = source[id];
    item.position += unaligned * before + lights[two].color + points[id];
    item.corners[two] = pairs[two] * weights[three] + lights[1].cone;
    target[id] = item;
    target[id].bone[three] = far.xzw * near;
    target[id].turn[two][1 - two] = unaligned[three] + lights[two].color[three];
    sums[3 * id] = float4(mul(wide, item.position), mul(item.position, tall));
    sums[3 * id + 1] = float4(mul(normal, unaligned) + normal[three], wide[two][three]);
    sums[3 * id + 2] = float4(mul(far, source[id].bone) + wide[two], tall[three].y);
}
