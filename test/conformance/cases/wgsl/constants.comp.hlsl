// Constants that WGSL cannot spell, or would refuse to work with before the shader runs.
RWStructuredBuffer<float4> floats : register(u0, space1);
RWStructuredBuffer<int4> integers : register(u1, space1);
static const float limits[4] = { 3.402823466e+38, -3.402823466e+38, 1.#INF, 1.175494351e-38 };

[numthreads(4, 1, 1)]
void main(uint id : SV_GroupIndex)
{
    float4 x = floats[id];
    int4 n = integers[id];
    floats[id] = float4(min(x.x, 1.#INF), max(x.y, -1.#INF), min(abs(x.z), abs(limits[id])), smoothstep(1, -1, x.w));
    integers[id] = int4(isinf(limits[id]), isnan(asfloat(0x7f800000 + id)), max(n.z, -2147483647 - 1), -asuint(n.w) >> 31);
    if (id > 100) integers[id] = n / int4(1, 0, 2, 0) + clamp(n, 5, 2);
}
