struct Light { float3 color; float range; float range; }; // error: redefinition
Ligth sun; // error: unknown-type
float twice(float a) { return a * 2; }
int twice(float a) { return 2; } // error: redefinition

float4 main(float2 uv : TEXCOORD0) : SV_Target
{
    Light light = (Light)0;
    float a = ligth.range; // error: undeclared-identifier
    float b = light.colour.x; // error: unknown-member
    float c = uv.z; // error: invalid-swizzle
    float d = uv.xg.x; // error: invalid-swizzle
    float e = twice; // error: invalid-operand
    float a = 1; // error: redefinition
    return this.a; // error: invalid-this
}
