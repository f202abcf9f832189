// Edit me. The preview fills in time, resolution and
// mouse, and gives each texture a test pattern.
cbuffer Frame : register(b0, space3)
{
    float2 resolution;
    float2 mouse;
    float time;
};

static const int Ribbons = 6;

float3 palette(float t)
{
    float3 phase = float3(0.0, 0.33, 0.67);
    return 0.5 + 0.5 * cos(6.2832 * (t + phase));
}

float4 main(float2 uv : TEXCOORD0) : SV_Target
{
    float2 p = (uv - 0.5) * resolution / resolution.y;
    float3 color = float3(0.01, 0.01, 0.04);

    for (int i = 0; i < Ribbons; i++)
    {
        float t = i / float(Ribbons);
        float wave = sin(p.x * (3 + i) + time + t * 5);
        float height = 0.2 * wave * cos(p.x + t * 2);
        float glow = 0.009 / (abs(p.y - height) + 0.004);
        color += glow * palette(t + mouse.x / resolution.x);
    }
    return float4(1 - exp(-color), 1);
}
