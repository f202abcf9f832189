// A resource that is declared inside a constant buffer is bound before it. Bools keep their bits in a direct copy.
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
    results[2 * lane] = given[lane].count - bias + (bias < 0);
    results[2 * lane + 1] = asuint(rows[lane].y);
}
