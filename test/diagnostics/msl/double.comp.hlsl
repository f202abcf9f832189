// options: targets=msl
RWStructuredBuffer<float> values : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
    values[0] = 1;
    values[1] = float(double(values[2]) / double(values[3])); // error: unsupported
}
