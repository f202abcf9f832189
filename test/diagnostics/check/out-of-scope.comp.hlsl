void trace() { RayQuery<RAY_FLAG_NONE> query; } // error: unsupported
float4 fetch() { Buffer<float4> buffer = ResourceDescriptorHeap[0]; return buffer[0]; } // error: unsupported

[numthreads(2000, 1, 1)] // error: invalid-thread-count
void main()
{
    trace();
    fetch();
}
