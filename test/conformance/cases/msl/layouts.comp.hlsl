// Members that Metal's own layout would put elsewhere.
struct Inner { float3 direction; float weight; float2 uv; };
struct Item {
    float before;
    float3 unaligned;
    float2x2 small;
    row_major float2x3 wide;
    float3x2 tall;
    Inner inner[2];
    int3 last;
};

cbuffer Padded : register(b0, space2) {
    float scalars[3];
    float after;
    float2 pairs[2];
    float2x2 rotation;
    row_major float3x2 rows;
    float2x3 columns[2];
    Inner light;
    uint pick;
};
cbuffer Placed : register(b1, space2) {
    float early : packoffset(c0.w);
    float2 middle : packoffset(c1.y);
    float4 late : packoffset(c3);
};
StructuredBuffer<Item> source : register(t0, space0);
RWStructuredBuffer<Item> target : register(u0, space1);
RWStructuredBuffer<float3> points : register(u1, space1);
RWStructuredBuffer<float3x3> matrices : register(u2, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex) {
    uint side = (pick + id) % 2;
    Item item = source[id];
    item.before += scalars[id % 3] + after + early + middle.y + late.z;
    item.small = mul(item.small, rotation);
    item.wide += columns[side];
    item.inner[side] = light;
    target[id] = item;
    target[id].tall[id % 3] = rows[2 - id % 3] + pairs[side];
    target[id].wide[side][id % 3] = source[id + 1].tall[id % 3][side];
    target[id].unaligned[id % 3] = source[id + 1].inner[side].direction[side];
    points[id] = mul(rows, pairs[side]) + source[id + 2].wide[side];
    matrices[id] = mul(rows, columns[side]) * after;
    matrices[id + 4][side] = points[id];
}
