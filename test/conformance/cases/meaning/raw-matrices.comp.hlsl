// o = 1 2 3 1 11 22 13.
// Load<T> and Store<T> honour row_major.
RWStructuredBuffer<int> o : register(u0, space1);
RWByteAddressBuffer raw : register(u1, space1);
typedef row_major float2x3 RowMatrix;
struct Rows { RowMatrix m[1]; };
struct Columns { float2x3 m; };

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    for (uint i = 0; i < 6; i++) raw.Store(4 * i, (float)i);
    o[0] = raw.Load<Rows>(0).m[0]._m01;
    o[1] = raw.Load<Columns>(0).m._m01;
    o[2] = raw.Load<RowMatrix>(0)._m10;
    o[3] = raw.Load<Columns>(0).m._m10;
    Rows rows = { 10, 11, 12, 13, 14, 15 };
    raw.Store<Rows>(0, rows);
    o[4] = raw.Load<float>(4);
    raw.Store(0, rows.m[0] * 2);
    o[5] = raw.Load<float>(4);
    raw.Store<float2x3>(0, rows.m[0]);
    o[6] = raw.Load<float>(4);
}
