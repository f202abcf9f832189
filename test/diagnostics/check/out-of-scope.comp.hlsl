void trace() { RayQuery<RAY_FLAG_NONE> query; } // error: unsupported

[numthreads(2000, 1, 1)] // error: invalid-thread-count
void main()
{
    trace();
}
