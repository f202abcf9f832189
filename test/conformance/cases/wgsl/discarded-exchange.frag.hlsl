// A compare-exchange after a discard must end, and a colour of three components must suit a target of four.
RWStructuredBuffer<uint> owners : register(u0, space2);

float3 main(float4 position : SV_Position, float3 color : COLOR) : SV_Target
{
    uint pixel = uint(position.y) % 4 * 16 + uint(position.x);
    if (position.y > 4 || pixel % 3 == 0) discard;
    uint found;
    InterlockedCompareExchange(owners[pixel], 0, pixel, found);
    return color + (found & 7);
}
