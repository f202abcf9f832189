// options: targets=spirv,dxil
[numthreads(32, 1, 1)] [WaveSize(32)]
void main() {} // warning: ineffective-attribute
