// Names that mean something else in Metal.
struct filter { float4 kernel; float device; float M_PI_F; };
struct Pair { filter Pair; filter filter; };
cbuffer constant : register(b0, space3) { Pair thread; float4 fragment[2]; };
Texture2D level : register(t0, space2);
SamplerState bias : register(s0, space2);
static const float select_[3] = { 0.25, 0.5, 2 };

struct Input { float2 vertex : TEXCOORD0; nointerpolation uint main0 : TEXCOORD1; float4 position : SV_Position; };

float4 main(Input input) : SV_Target {
    float4 color = level.SampleLevel(bias, input.vertex, 1) + level.SampleBias(bias, input.vertex, 0.5);
    return color * thread.Pair.kernel * select_[input.main0 % 3] + thread.filter.M_PI_F * fragment[input.main0 % 2] + input.position.w;
}
