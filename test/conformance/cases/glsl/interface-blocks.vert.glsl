#version 450
// An output block, matrix and array varyings, and the used part of gl_PerVertex.
layout(location = 0) in vec3 position;
layout(location = 1) in mat2 turn;
layout(location = 3) in ivec2 cell;
layout(location = 0) out Surface {
    vec2 uv[2];
    flat int material;
    layout(location = 4) noperspective mat2 basis;
} surface;
layout(set = 1, binding = 0) uniform Camera { mat4 viewProjection; vec4 plane; };

void writeUv(int index) { surface.uv[index] = turn * position.xy + float(index); }

void main() {
    gl_Position = viewProjection * vec4(position, 1.0);
    gl_Position.y = -gl_Position.y;
    gl_ClipDistance[0] = dot(plane, vec4(position, 1.0));
    writeUv(gl_VertexIndex & 1);
    writeUv(1 - (gl_VertexIndex & 1));
    surface.material = cell.x - cell.y + gl_InstanceIndex;
    surface.basis = transpose(turn);
}
