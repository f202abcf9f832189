Texture2D<float> floats;
SamplerState nearest;
RWStructuredBuffer<uint> words;

[numthreads(1, 1, 1)]
void main()
{
    floats.GatherRaw(nearest, 0); // error: no-matching-call
    InterlockedCompareStoreFloatBitwise(words[0], 1, 2); // error: no-matching-call
    Barrier(floats, DEVICE_SCOPE); // error: no-matching-call
    vk::RawBufferLoad<SamplerState>(0); // error: no-matching-call
}
