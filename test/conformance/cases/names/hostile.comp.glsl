#version 450
// Locals named as HLSL's keywords, types and functions, which only another language can do.
layout(local_size_x = 8) in;
layout(set = 1, binding = 0) buffer Results { float results[]; };

#define VALUE(name) { float name = x * 0.5 + 0.125; x = name * name - name; }

void main() {
  float x = fract(results[gl_GlobalInvocationID.x]);
  VALUE(cbuffer) VALUE(linear) VALUE(point) VALUE(line) VALUE(vector) VALUE(matrix) VALUE(register) VALUE(groupshared)
  VALUE(float4) VALUE(uint2) VALUE(min16float) VALUE(dword) VALUE(DWORD) VALUE(FLOAT) VALUE(Texture2D) VALUE(Buffer)
  VALUE(pass) VALUE(Pass) VALUE(pAss) VALUE(decl) VALUE(ASM) VALUE(Technique) VALUE(string) VALUE(auto) VALUE(new)
  VALUE(asuint) VALUE(asfloat) VALUE(frac) VALUE(RWByteAddressBuffer) VALUE(RAY_FLAG_NONE) VALUE(Results) VALUE(NULL)
  VALUE(long3) VALUE(ushort2) VALUE(short2x2)
  results[gl_GlobalInvocationID.x] = x;
}
