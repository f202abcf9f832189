struct Inner { int a; int2 v; };
struct Fits { Inner inner; int after; };
struct Shifted { int a, b; Inner inner; };

RWStructuredBuffer<Fits> fits : register(u0, space1);
RWStructuredBuffer<Shifted> shifted : register(u1, space1); // error: misaligned-offset

[numthreads(1, 1, 1)]
void main() {
  fits[0].inner = shifted[0].inner;
}
