// options: targets=dxbc
RWStructuredBuffer<uint> words : register(u0, space1);

[numthreads(1, 1, 1)]
void main(uint id : SV_DispatchThreadID) {
  words[id] = uint(uint64_t(id) * id >> 32); // error: unsupported-by-target
}
