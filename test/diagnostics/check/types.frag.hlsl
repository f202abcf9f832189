struct A { int a; };
struct B { int b; };
struct Self { Self inner; }; // error: incomplete-type
enum class Mode { On };
int count;
static float sized[count]; // error: not-constant
static float negative[-1]; // error: invalid-array
static vector<float, 5> wide; // error: invalid-type
row_major float4 notMatrix; // error: invalid-modifier
RWTexture2D<float4> image : register(t0); // error: invalid-register

float4 main(float4 color : TEXCOORD0) : SV_Target
{
    A a = { 1, 2 }; // error: invalid-initializer
    B b = a; // error: invalid-conversion
    float4 longer = color.xy; // error: invalid-conversion
    float3 made = float3(1, 2); // error: invalid-initializer
    int mode = Mode::On; // error: invalid-conversion
    float bits = color.x & 1; // error: invalid-operand
    bool4 both = color && color; // error: invalid-operand
    float4 chosen = color > 0 ? 1 : 0; // error: invalid-condition
    return color[4]; // error: index-out-of-bounds
}
