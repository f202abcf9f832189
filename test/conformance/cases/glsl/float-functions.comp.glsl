#version 450
// Float built-ins that are expanded into simpler operations.
layout(local_size_x = 4) in;
layout(set = 0, binding = 0) readonly buffer Inputs { vec4 seeds[]; };
struct Result { mat4 inverse4; vec4 inverse3, inverse2, parts, hyperbolic, scalars, others; };
layout(set = 1, binding = 0) buffer Results { Result results[]; };

void main() {
    uint id = gl_LocalInvocationIndex;
    vec4 v = fract(seeds[id] * 0.37) * 1.6 - 0.8;
    mat4 m = outerProduct(v, v.wzxy + 0.25) + mat4(4.0);
    Result r;
    r.inverse4 = inverse(m);
    r.inverse3 = vec4(inverse(mat3(m)) * vec3(1, 2, 3), determinant(m));
    r.inverse2 = vec4(inverse(mat2(m)));
    int exponent;
    r.parts.x = frexp(v.x * 1000.0, exponent);
    r.parts.y = ldexp(v.y, exponent - 5);
    r.parts.z = modf(v.z * 9.0, r.parts.w);
    r.hyperbolic = vec4(asinh(v.x * 8.0), acosh(v.y + 2.0), atanh(v.z), degrees(v.w) + radians(v.x));
    r.scalars = vec4(reflect(v.x, 1.0), refract(v.y, -1.0, 0.5), distance(v.z, v.w), normalize(v.x + 2.0));
    r.others = vec4(faceforward(v.xy, v.zw, v.yz), mod(v.x * 5.0, 1.5), mod(v.y * 5.0, -1.5));
    results[id] = r;
}
