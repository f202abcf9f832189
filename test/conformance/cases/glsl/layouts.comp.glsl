#version 450
// Explicit layouts, whole-struct copies between them, shared memory and specialization constants.
layout(local_size_x_id = 0, local_size_x = 4) in;
layout(constant_id = 1) const int COUNT = 2;
layout(constant_id = 2) const float GAIN = 1.5;
layout(constant_id = 3) const uint MODE = 6;
const bool DOUBLES = (MODE & 2u) != 0;

struct Light { vec3 colour; float range; mat2x3 frame; float weights[3]; };
layout(set = 2, binding = 0, std140) uniform Scene {
    layout(offset = 16) Light light;
    layout(row_major) mat3x2 projection;
} scene;
layout(set = 1, binding = 0, std430) buffer Results { vec2 corner; layout(row_major) Light lights[]; };
shared float ranges[gl_WorkGroupSize.x + COUNT];

void main() {
    uint id = gl_LocalInvocationID.x;
    Light light = scene.light;
    light.weights[id % (COUNT + 1)] *= DOUBLES ? 2.0 * GAIN : GAIN;
    light.frame[id & 1u].y += 1.0;
    ranges[id] = light.range + float(id);
    barrier();
    light.range = ranges[(id + 1) % gl_WorkGroupSize.x];
    lights[id] = light;
    if (id == 0) corner = scene.projection * light.colour + scene.projection[2];
}
