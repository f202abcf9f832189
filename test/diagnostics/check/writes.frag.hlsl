float tint;
StructuredBuffer<float> values;
void produce(out float a) { a = 1; }

float4 main(float4 color : TEXCOORD0) : SV_Target
{
    const float4 fixed = color;
    tint = 1; // error: not-assignable
    fixed.x = 1; // error: not-assignable
    values[0] = 1; // error: not-assignable
    color.xx = 1; // error: not-assignable
    produce(color.x + 1); // error: not-assignable
    return color;
}
