// options: targets=msl
RWStructuredBuffer<uint> values : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
    uint count, stride;
    values.GetDimensions(count, stride); // warning: msl-buffer-size
    values[0] = count;
}
