// options: targets=spirv bindings=unchecked
[[vk::image_format("rgba32ui")]] RWTexture2D<uint> counts; // error: unsupported
[numthreads(1, 1, 1)] void main() { InterlockedAdd(counts[uint2(0, 0)], 1); }
