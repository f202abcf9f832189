float pick(float2 a) { return 1; }
float pick(float3 a) { return 2; }
float again(int n) { return n > 0 ? again(n - 1) : 0; } // error: recursion
float declared(float a);
template <typename T> T smaller(T a, T b) { return a < b ? a : b; }

float4 main(float4 color : TEXCOORD0) : SV_Target
{
    float a = pick(color.x); // error: ambiguous-call
    float b = pick(color.xy, 1); // error: no-matching-call
    float c = smaller(color.x, 1u); // error: no-matching-call
    float d = dot(color); // error: no-matching-call
    float e = declared(1); // error: undefined-function
    return again(2);
}
