// Members that each buffer layout places differently, read from a constant buffer and through a structured one.
struct Small { float a; };
struct Pair { float2 a; float b; };
struct All {
  float first;
  Small small;
  float afterSmall;
  float list[2];
  float afterList;
  float2x2 columns;
  float afterColumns;
  float3 three;
  float2 two;
  float3 threes[2];
  Pair pairs[2];
  float afterPairs;
  row_major float2x3 rows;
  float3x3 square;
  int3 whole;
};
cbuffer Constants : register(b0, space2) { All constants; float3 last; uint which; };
StructuredBuffer<All> from : register(t0, space0);
StructuredBuffer<float3> points : register(t1, space0);
RWStructuredBuffer<All> to : register(u0, space1);
RWStructuredBuffer<float3> sums : register(u1, space1);

[numthreads(2, 1, 1)]
void main(uint id : SV_GroupIndex) {
  if (id == 0) to[0] = constants;
  else to[1] = from[1];
  sums[id] = last + points[id + 1] + constants.threes[which & 1] + constants.rows[id] + from[id].square[which & 1] +
             constants.pairs[id].b + constants.list[id];
}
