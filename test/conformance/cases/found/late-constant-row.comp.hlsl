// options: targets=dxil,dxbc
// The index is out of bounds, where nothing reads it, and is known only once the vectors are scalars. The output must still be valid.
cbuffer Scene : register(b0, space2) { float4 rows[2]; };
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(4, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  uint2 at = uint2(id, 5) * uint2(id, 8);
  results[id] = rows[id & 1];
  [branch] if (id > 100000) results[id] = rows[at.y];
}
