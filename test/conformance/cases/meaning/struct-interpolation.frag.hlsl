// An interpolation modifier on a struct applies to the fields that have none of their own.
#ifdef PLAIN
struct Inner { noperspective float4 c : TEXCOORD2; };
struct Outer { nointerpolation float4 a : TEXCOORD0; linear float4 b : TEXCOORD1; Inner inner; };
float4 main(Outer v) : SV_Target
#else
struct Inner { float4 c : TEXCOORD2; };
struct Outer { float4 a : TEXCOORD0; linear float4 b : TEXCOORD1; noperspective Inner inner; };
float4 main(nointerpolation Outer v) : SV_Target
#endif
{
    return v.a + 2 * v.b + 4 * v.inner.c;
}
