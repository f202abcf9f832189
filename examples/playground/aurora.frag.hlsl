// Edit me. Each uniform gets a control, made from
// its type, annotations, default and comment.
enum Palette { Rainbow, Fire, Ice };

cbuffer Look : register(b0, space3)
{
    // The night behind it
    float3 sky < string UIWidget = "Color"; >
        = float3(0.02, 0.03, 0.1);
    // How far the light spreads
    float glow < float UIMin = 0; float UIMax = 2; > = 0.9;
    int ribbons < int UIMin = 1; int UIMax = 12; > = 6;
    Palette palette = Rainbow;
    bool moving = true;
    float2 centre = float2(0.5, 0.5);
    float grain = 0.1; // Nothing reads this yet
};

cbuffer Frame : register(b1, space3)
{
    float2 resolution;
    float time;
};

float3 colorAt(float t)
{
    if (palette == Fire) return float3(1, t * 0.7, 0.1);
    if (palette == Ice) return float3(0.1, t, 1);
    float3 phase = float3(0.0, 0.33, 0.67);
    return 0.5 + 0.5 * cos(6.2832 * (t + phase));
}

float4 main(float2 uv : TEXCOORD0) : SV_Target
{
    float2 p = (uv - centre) * resolution / resolution.y;
    float phase = moving ? time : 0;
    float3 light = 0;
    for (int i = 0; i < ribbons; i++)
    {
        float t = i / float(ribbons);
        float wave = sin(p.x * (3 + i) + phase + t * 5);
        float away = abs(p.y - 0.2 * wave * cos(p.x + t * 2));
        light += colorAt(t) * glow / (100 * away + 0.4);
    }
    return float4(lerp(1, sky, exp(-light)), 1);
}
