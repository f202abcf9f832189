#version 450
#extension GL_EXT_scalar_block_layout : require
// Layouts that no WGSL type has, so that the buffers are declared as plain words.
layout(local_size_x = 4) in;
struct Pair { float low; int high; };
layout(set = 2, binding = 0, std430) uniform Packed { float weights[5]; Pair pairs[3]; layout(row_major) mat3x2 turn; uint pick; };
layout(set = 1, binding = 0, std430) buffer Results { vec4 results[]; };

void main()
{
    uint id = gl_LocalInvocationIndex, three = (id + pick) % 3;
    results[id] = vec4(weights[id + 1] + pairs[three].low, pairs[three].high & 63, turn[three]);
    results[4 + id] = vec4(turn * vec3(weights[0], 2, id), turn[1][id % 2], pairs[2].low);
}
