// options: targets=wgsl bindings=unchecked
RWStructuredBuffer<uint> values;
[numthreads(8, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    GroupMemoryBarrierWithGroupSync();
    if (id > values[0]) return;
    DeviceMemoryBarrierWithGroupSync(); // error: unsupported
    values[id] = 1;
}
