enum Mode : uint { PLAIN, SHINY };
struct Empty {};
struct Light { float3 direction; bool enabled; float2 cone[2]; };
struct Lamp : Light { uint kind; Empty nothing; float2x3 warp; };
namespace scene { struct Fog { float density; int3 cell; }; }
struct BufferLimits { float2x2 range; };
struct Flags { uint low : 4; uint high : 12; float weight; int other : 3; };

float loose;
uint4 unreadLoose;

cbuffer Scalars : register(b1) {
    float a; int b; uint c; bool d; half e; double f; uint64_t g; Mode mode; bool3 switches; float1 single; snorm float unit;
};
cbuffer Matrices : register(b2, space1) {
    float4x4 whole; row_major float2x3 rows; column_major float2x3 columns; int2x2 integers; row_major uint3x2 unsigneds;
    float1x3 flat; float3x1 tall; float1x1 tiny; bool2x2 truths; float3x4 bones[3]; float after;
};
cbuffer Nested {
    float grid[2][3]; float gap; Light sun; Lamp lamps[2]; scene::Fog fog; BufferLimits limits; Flags flags;
    struct { float inner; } unnamed;
    float4 unreadTable[4]; float4 table[4]; float4 last;
};
cbuffer Placed : register(b5) { float late : packoffset(c2.y); float3 early : packoffset(c0); float middle : packoffset(c1.w); };
cbuffer Small { float before; min16float2 low; min16int lowInt; min16uint lowUnsigned[2]; float full; Empty none; float next; };
cbuffer Unread { float never; };
ConstantBuffer<Light> one : register(b7);
ConstantBuffer<Light> several[3] : register(b8);
ConstantBuffer<Light> endless[] : register(b0, space3);

float4 main(uint index : INDEX) : SV_Target {
    return loose + b + d + switches.y + rows[1].z + integers[0].y + tall[2].x + bones[index][0].x + gap + lamps[index].kind
        + flags.high + table[index] + late + full + one.cone[1].x + several[index].enabled + endless[index].direction.x;
}
