// options: targets=msl
Texture1D ramp : register(t0, space2);
SamplerState smooth : register(s0, space2);

float4 main(float at : AT) : SV_Target {
    float4 first = ramp.SampleLevel(smooth, at, 0) + ramp.Load(int2(1, 0));
    return first + ramp.Load(int2(1, 2)); // warning: msl-texture-level
}
