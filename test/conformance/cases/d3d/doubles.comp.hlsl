// options: targets=spirv,dxil,dxbc
cbuffer Inputs : register(b0, space2) { float scale; double offset; double3 axis; };
StructuredBuffer<double3> points : register(t0);
RWStructuredBuffer<double3> moved : register(u0, space1);
RWStructuredBuffer<uint4> words : register(u1, space1);
static const double steps[3] = { 0.25L, -1.5L, 1e10L };

[numthreads(4, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  double3 p = points[id];
  double sum = offset;
  [loop] for (uint i = 0; i <= id; i++) sum += steps[i % 3] * scale;
  moved[id] = double3(p.x < axis.z ? sum : -p.y, abs(p.z) / 4, max(p.x, axis[id % 3]) - int(id));
  uint low, high;
  asuint(p.y, low, high);
  words[id] = uint4(low, high, asdouble(low, high ^ 0x80000000) == -p.y, int(saturate(p.x) * 8));
}
