#version 460
layout(triangles) in;
layout(points, max_vertices = 7) out;
layout(location = 0) in vec4 position[];
layout(location = 1) in uint kind[];
out gl_PerVertex { vec4 gl_Position; };
layout(location = 0, stream = 0) out vec2 uv;
layout(location = 1, stream = 1) out vec3 centre;
layout(location = 2, stream = 1) out uint keptKind;
layout(location = 3, stream = 2) out int count;

void main() {
  int total = 0;
  for (int i = 0; i < 3; i++) {
    if (kind[i] % 2 != 0) {
      centre = position[i].zyx;
      keptKind = kind[i] + 1;
      EmitStreamVertex(1);
      total++;
    }
    gl_Position = position[i];
    uv = position[i].xy * 2;
    EmitStreamVertex(0);
  }
  EndStreamPrimitive(1);
  count = total;
  EmitStreamVertex(2);
}
