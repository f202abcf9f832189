// Locals named as the keywords, macros, functions and helpers of the text targets, and as the shader's own interface.
struct Light { float3 color; float range; };
Texture2D<float4> image : register(t0, space2);
SamplerState smooth : register(s0, space2);
StructuredBuffer<Light> lights : register(t1, space2);
cbuffer Scene : register(b0, space3) { float gain; uint count; };

// As a value, as the result of a branch and as a loop's variable.
#define VALUE(name) { float name = x * 0.5 + 0.125; x = name * name - name; }
#define MERGED(name) { float name = x; [branch] if (x > -0.125) name = x * 0.25; x = name * name - name; }
#define CARRIED(name) { float name = x; for (uint i = 0; i < (count & 1) + 1; i++) name = name * 0.5 + 0.25; x = name; }
// In memory, and as a table.
#define ARRAY(name) { float name[2] = { x, 0.25 }; name[count & 1] += 0.125; x = name[(count >> 1) & 1]; }
#define TABLE(name, first) { const float name[2] = { first, 0.25 }; x = x * 0.5 + name[count & 1]; }

float hostile(float x) {
  VALUE(kernel) VALUE(device) VALUE(constant) VALUE(thread) VALUE(fragment) VALUE(threadgroup) VALUE(metal)
  VALUE(and) VALUE(not) VALUE(xor) VALUE(co_await) VALUE(nullptr_t) VALUE(uchar4) VALUE(packed_float3) VALUE(assert)
  VALUE(M_PI) VALUE(M_PI) VALUE(M_PI) VALUE(M_PI_F) VALUE(FLT_MAX) VALUE(INFINITY) VALUE(NAN) VALUE(linux) VALUE(unix)
  VALUE(fn) VALUE(let) VALUE(var) VALUE(loop) VALUE(f32) VALUE(vec4) VALUE(self) VALUE(target) VALUE(textureSample)
  VALUE(isnan) VALUE(isinf) VALUE(fract) VALUE(frac) VALUE(mix) VALUE(lerp) VALUE(select) VALUE(as_type) VALUE(dfdx)
  VALUE(main) VALUE(main0) VALUE(main0_in) VALUE(main0_out) VALUE(input) VALUE(output) VALUE(Input) VALUE(outputs)
  VALUE(_1) VALUE(_2) VALUE(_e1) VALUE(__x) VALUE(_X) VALUE(a__b) VALUE(a_b) VALUE(a_b_) VALUE(x_1) VALUE(x_1_1)
  VALUE(image) VALUE(smooth) VALUE(lights) VALUE(Light) VALUE(Scene_block) VALUE(front_facing) VALUE(is_discarded)
  MERGED(image) MERGED(smooth) MERGED(main0_out) MERGED(texture_2d) MERGED(Decl) MERGED(PASS) MERGED(Asm)
  CARRIED(lights) CARRIED(Scene) CARRIED(gain) CARRIED(bitcast) CARRIED(level)
  ARRAY(image) ARRAY(lit) ARRAY(isnan) ARRAY(Light) ARRAY(NodeOutput) ARRAY(main0_in) ARRAY(local)
  TABLE(lights, 0.125) TABLE(fmax3, 0.375) TABLE(noise, 0.5) TABLE(Table, 0.625) TABLE(RayDesc, 0.75)
  return x;
}

float4 main(float2 uv : TEXCOORD0, bool isFront : SV_IsFrontFace) : SV_Target0 {
  float x = hostile(frac(uv.x));
  uint width, height;
  image.GetDimensions(width, height);
  uint widthsize = width * height;
  float4 color = image.Sample(smooth, uv) * lights[0].range + widthsize % 3;
  return lerp(color, ddx(uv.x), frac(x)) + gain + isnan(x) + isinf(x) + isFront + asfloat(asuint(x) & 0xff800000);
}
