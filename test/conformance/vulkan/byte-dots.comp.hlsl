RWStructuredBuffer<uint4> words : register(u0, space1);

[numthreads(8, 1, 1)]
void main(uint thread : SV_GroupIndex) {
    uint2 pair = (words[thread].xy + thread) * 0x9e3779b1;
    words[thread] = uint4(
        dot4add_u8packed(pair.x, pair.y, thread),
        dot4add_i8packed(pair.x, pair.y, -int(thread)),
        dot4add_i8packed(pair.x, 0x80ff017f, 0),
        dot4add_i8packed(0x80ff017f, 0x7f80ff02, 1) + dot4add_u8packed(0x80ff017f, 0x7f80ff02, 1));
}
