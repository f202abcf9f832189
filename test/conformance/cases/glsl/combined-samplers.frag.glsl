#version 450
// Combined samplers passed to functions, projection, offsets, queries, a read-only image and a discard in a callee.
layout(location = 0) in Surface { vec2 uv; flat int layer; } surface;
layout(location = 0) out vec4 colour;
layout(location = 1) out vec4 texels;
layout(set = 2, binding = 0) uniform sampler2D albedo;
layout(set = 2, binding = 1) uniform sampler2DShadow shadow;
layout(set = 2, binding = 2) uniform sampler2DArray layers;
layout(set = 2, binding = 3, rgba32f) uniform readonly image2D table;

const ivec2 CROSS[4] = ivec2[](ivec2(-1, 0), ivec2(1, 0), ivec2(0, -1), ivec2(0, 2));

vec4 blurred(sampler2D image, vec2 uv) {
    return 0.5 * (texture(image, uv) + textureOffset(image, uv, ivec2(1, -1)));
}

void cutOut(float coverage) { if (coverage > 0.9) discard; }

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) & 1;
    colour = blurred(albedo, surface.uv) + textureProjLod(albedo, vec3(surface.uv, 2.0), 0.0);
    colour.a += textureLod(shadow, vec3(surface.uv, 0.5), 0.0);
    texels = texelFetchOffset(layers, ivec3(pixel, surface.layer & 1), 0, ivec2(1, 1)) + imageLoad(table, pixel);
    texels += textureGatherOffsets(albedo, surface.uv, CROSS, 1) + vec4(textureSize(layers, 0), textureQueryLevels(albedo));
    cutOut(fract(gl_FragCoord.x * 0.13));
}
