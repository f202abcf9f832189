[numthreads(1, 1, 1)]
void main()
{
    Texture2D image = SamplerDescriptorHeap[0]; // error: invalid-conversion
    SamplerState smooth = ResourceDescriptorHeap[0]; // error: invalid-conversion
    uint number = ResourceDescriptorHeap[0]; // error: invalid-conversion
    ResourceDescriptorHeap[0].Load(0); // error: unknown-member
    ResourceDescriptorHeap; // error: invalid-operand
}
