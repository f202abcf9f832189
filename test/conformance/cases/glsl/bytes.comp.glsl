// o = 44 -56 -28 1 -7 -2 197121 3 9 2.
#version 450
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x = 1) in;
layout(set = 1, binding = 0) buffer Results { int o[]; };

void main() {
    uint zero = gl_LocalInvocationIndex;
    uint8_t big = uint8_t(200 + zero);
    int8_t negative = int8_t(big);
    o[0] = int(big + uint8_t(100));
    o[1] = int(negative);
    o[2] = int(negative >> 1);
    o[3] = int(negative < int8_t(1) && big > uint8_t(1));
    o[4] = int(negative / int8_t(8));
    o[5] = int(max(negative, int8_t(-2)));
    o[6] = int(pack32(u8vec4(1, 2, 3, zero)));
    o[7] = int(unpack8(0x04030201u + zero).z);
    switch (int(negative)) { case -56: o[8] = 9; break; default: o[8] = 1; }
    o[9] = int(float(negative) / -28.0);
}
