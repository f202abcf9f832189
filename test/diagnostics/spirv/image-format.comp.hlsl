// options: targets=spirv bindings=unchecked
[[vk::image_format("rgba8")]] RWTexture2D<uint4> image; // error: unsupported
[numthreads(1, 1, 1)] void main() { image[uint2(0, 0)] = 1; }
