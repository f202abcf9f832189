// The columns of an integer matrix lie where those of a float matrix do.
#ifdef PLAIN
typedef float3x2 Matrix;
#define BITS(element) asint(element)
#else
typedef int3x2 Matrix;
#define BITS(element) element
#endif
cbuffer Settings : register(b0, space2) { int before; Matrix m; int after; };
RWStructuredBuffer<int> o : register(u0, space1);

[numthreads(1, 1, 1)]
void main()
{
    for (int i = 0; i < 6; i++) o[i] = BITS(m[i / 2][i % 2]);
    o[6] = after;
}
