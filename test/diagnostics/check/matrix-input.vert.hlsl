struct Instance {
    float4x4 model : TEXCOORD0; // warning: matrix-input
    row_major float4x4 view : TEXCOORD4;
};

float4 main(Instance instance) : SV_Position
{
    return instance.model[0] + instance.view[1];
}
