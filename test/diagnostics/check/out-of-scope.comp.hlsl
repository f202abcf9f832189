void record() { FeedbackTexture2D<SAMPLER_FEEDBACK_MIN_MIP> feedback; } // error: unsupported

[numthreads(2000, 1, 1)] // error: invalid-thread-count
void main()
{
    record();
}
