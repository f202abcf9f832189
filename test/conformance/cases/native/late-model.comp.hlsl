// options: native=static shaderModel=6.8 targets=dxil
// It has no feature, and so no flag but the one for resources that do not alias.
RWBuffer<uint> result;

[WaveSize(16, 64, 32)]
[numthreads(64, 1, 1)]
void main(uint id : SV_GroupIndex) { result[id] = id; }
