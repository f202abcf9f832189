// A typedef keeps the packing that was asked for where it was declared. What depends on a template's parameter has none.
typedef float4x4 Early;
#pragma pack_matrix(row_major)
typedef float4x4 Rows;
template <typename T> struct Holder { T whole; float4x4 fixed; };
template <int N> struct Square { matrix<float, N, N> m; };
#pragma pack_matrix(column_major)
typedef float4x4 Columns;
cbuffer First : register(b0, space2) { Rows rows; Holder<Rows> holder; Square<4> square; };
#pragma pack_matrix(row_major)
cbuffer Second : register(b1, space2) { Early early; Columns columns; };
RWStructuredBuffer<float> o : register(u0, space1);

[numthreads(1, 1, 1)]
void main()
{
    o[0] = rows[0][1];
    o[1] = holder.whole[0][1];
    o[2] = holder.fixed[0][1];
    o[3] = square.m[0][1];
    o[4] = early[0][1];
    o[5] = columns[0][1];
}
