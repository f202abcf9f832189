// options: targets=wgsl bindings=unchecked
Texture2D textures[];
float4 main(nointerpolation uint index : INDEX) : SV_Target
{
    return textures[NonUniformResourceIndex(index)].Load(0); // error: unsupported
}
