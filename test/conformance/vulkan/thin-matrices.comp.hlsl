// In Direct3D's constant buffers, these take a register for each component.
cbuffer Constants : register(b0, space2) {
  float first;
  float1x3 row;
  float afterRow;
  row_major float2x1 column;
  float afterColumn;
  float2x1 packed;
};
RWStructuredBuffer<float4> to : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  to[0] = float4(first, row._11, row._12, row._13);
  to[1] = float4(afterRow, column._11, column._21, afterColumn);
  to[2] = float4(packed._11, packed._21, 0, 0);
}
