// options: targets=wgsl bindings=unchecked
RWTexture2D<uint> counts;
[numthreads(1, 1, 1)]
void main()
{
    InterlockedAdd(counts[uint2(1, 2)], 1); // error: unsupported
}
