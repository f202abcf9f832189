// options: targets=spirv bindings=unchecked
[[vk::image_format("r32i")]] RWTexture2D<uint> image; // error: unsupported
[numthreads(1, 1, 1)] void main() { image[uint2(0, 0)] = 1; }
