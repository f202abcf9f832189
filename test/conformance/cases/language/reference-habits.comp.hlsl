// Where HLSL leaves room, results follow DXC's SPIR-V: abs of unsigned values, the bits of copied bools, and the
// bindings of resources that are declared inside a constant buffer.
struct Flags { bool on[2]; uint count; };

cbuffer Settings
{
    uint bias;
    StructuredBuffer<Flags> given;
    float4x2 rows;
};
RWStructuredBuffer<Flags> copied;
RWStructuredBuffer<uint> results;

[numthreads(4, 1, 1)]
void main(uint lane : SV_GroupIndex)
{
    copied[lane] = given[lane];
    results[2 * lane] = abs(given[lane].count - bias) + (bias < 0);
    results[2 * lane + 1] = asuint(rows[lane].y);
}
