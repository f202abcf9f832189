// options: targets=msl
// Offsets that do not ascend, and the scalar layout, in which nothing has Metal's alignment.
#version 450
#extension GL_EXT_scalar_block_layout : require
layout(local_size_x = 4) in;

struct Vertex { float weight; vec4 color; mat3 frame; vec2 uv[2]; };

layout(set = 2, binding = 0) uniform Shuffled {
    layout(offset = 48) vec4 late;
    layout(offset = 16) vec3 middle;
    layout(offset = 28) float between;
    layout(offset = 4) float early;
};
layout(set = 1, binding = 0, scalar) buffer Vertices { vec3 origin; Vertex vertices[]; };

void main() {
    uint id = gl_LocalInvocationIndex;
    Vertex vertex = vertices[id + 4];
    vertices[id].color = vertex.color * late + early;
    vertices[id].frame = vertex.frame * between;
    vertices[id].uv[id % 2] = (vertex.frame * (middle + origin)).xz + vertex.uv[1];
}
