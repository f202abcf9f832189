#version 450
// Several views of one binding.
layout(local_size_x = 4) in;
struct Item { vec3 at; int tag; mat2x3 turn; };
layout(set = 0, binding = 0, row_major) readonly buffer Items { uint count; Item items[]; };
layout(set = 0, binding = 0) readonly buffer Floats { vec4 floats[]; };
layout(set = 1, binding = 0) buffer Vectors { ivec4 vectors[]; };
layout(set = 1, binding = 0) buffer Words { int words[]; };

void main() {
    uint i = gl_LocalInvocationIndex;
    Item item = items[i];
    vectors[i] = ivec4(item.tag, floatBitsToInt(item.turn[1].z), floatBitsToInt(items[1].turn[i & 1][i % 3]), count);
    words[16 + i] = words[4 * i + 1] ^ floatBitsToInt(floats[i].y);
    atomicMin(words[20 + i], -int(i));
}
