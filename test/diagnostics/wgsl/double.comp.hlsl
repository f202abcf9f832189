// options: targets=wgsl bindings=unchecked
RWStructuredBuffer<float> values;
[numthreads(1, 1, 1)]
void main()
{
    values[0] = double(values[1]) * values[2]; // error: unsupported
}
