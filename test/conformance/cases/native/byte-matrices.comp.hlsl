// options: native targets=dxil
// A matrix that is in no struct is loaded by rows, and stored by its orientation.
#ifdef __spirv__
#define LOAD(at) float2x3(asfloat(source.Load3(at)), asfloat(source.Load3(at + 12)))
#else
#define LOAD(at) source.Load<float2x3>(at)
#endif
struct Wrapped { float2x3 columns; };
ByteAddressBuffer source : register(t0);
RWByteAddressBuffer target : register(u1);

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID) {
  if (any(group)) return;
  float2x3 bare = LOAD(0);
  target.Store3(0, asuint(bare[1]));
  target.Store3(12, asuint(source.Load<Wrapped>(24).columns[1]));
  target.Store(24, bare);
}
