[[vk::image_format("rgba8")]]
RWTexture2D<float4> image : register(u0, space1);

cbuffer Fill : register(b0, space2)
{
    float4 color;
};

[numthreads(8, 8, 1)]
void main(uint3 pixel : SV_DispatchThreadID)
{
    image[pixel.xy] = color;
}
