// options: targets=msl mslVersion=2.0
RWStructuredBuffer<float> values : register(u0, space1);

[numthreads(32, 1, 1)]
void main(uint id : SV_GroupIndex) {
    values[id] = WaveActiveSum(values[id]); // error: msl-version
}
