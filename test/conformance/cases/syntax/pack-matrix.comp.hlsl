#pragma pack_matrix(row_major)
struct Rows { float2x3 value; };
#pragma pack_matrix(column_major)
struct Columns { float2x3 value; };

cbuffer Constants : register(b0, space2) {
    Rows rows;
    Columns columns;
};
RWStructuredBuffer<float4> results : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
    results[0] = float4(rows.value[1], columns.value[1].z);
}
