// options: targets=wgsl bindings=unchecked
float4 main(float4 position : POSITION, [[vk::builtin("PointSize")]] out float size : PSIZE) : SV_Position // error: unsupported
{
    size = 4;
    return position;
}
