/* What the C tests share. */
#include <SDL3_shadercross/SDL_shadercross.h>
#include <SDL3_shadercross/shadercross_batch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "%s:%d: %s; SDL's error: %s\n", __FILE__, __LINE__, #holds, SDL_GetError()), exit(1)))
#define REFUSED(call, words) (SDL_ClearError(), CHECK(!(call) && strstr(SDL_GetError(), words)))

#define VERTEX SDL_SHADERCROSS_SHADERSTAGE_VERTEX
#define FRAGMENT SDL_SHADERCROSS_SHADERSTAGE_FRAGMENT
#define COMPUTE SDL_SHADERCROSS_SHADERSTAGE_COMPUTE

/* Each count differs from the others, so that none can stand in for another. */
#define FRAGMENT_SOURCE                                                                                                          \
    "Texture2D a : register(t0, space2); SamplerState s : register(s0, space2);\n"                                               \
    "Texture2D b : register(t1, space2), c : register(t2, space2);\n"                                                            \
    "ByteAddressBuffer d : register(t3, space2), e : register(t4, space2), f : register(t5, space2);\n"                          \
    "cbuffer G : register(b3, space3) { float4 g; };\n"                                                                          \
    "float4 main(float2 uv : TEXCOORD0, nointerpolation uint3 at : TEXCOORD1, out int id : SV_Target1) : SV_Target0 {\n"         \
    "    id = d.Load(0) + e.Load(0) + f.Load(0); return a.Sample(s, uv) + b[at.xy] + c[at.yz] + g; }"
#define COMPUTE_SOURCE                                                                                                           \
    "Texture2D a : register(t0); SamplerState s : register(s0); Texture2D b : register(t1), c : register(t2);\n"                 \
    "ByteAddressBuffer d : register(t3), e : register(t4), f : register(t5);\n"                                                  \
    "RWTexture2D<float4> g : register(u4, space1); RWByteAddressBuffer h : register(u10, space1);\n"                             \
    "cbuffer I : register(b3, space2) { float4 i; };\n"                                                                          \
    "[numthreads(7, 8, 9)] void main(uint2 at : SV_DispatchThreadID) {\n"                                                        \
    "    g[at] = a.SampleLevel(s, 0, 0) + b[at] + c[at] + i; h.Store(0, d.Load(0) + e.Load(0) + f.Load(0)); }"

static inline SDL_ShaderCross_SPIRV_Info spirv_of(const char *source, SDL_ShaderCross_ShaderStage stage)
{
    SDL_ShaderCross_SPIRV_Info info = {.entrypoint = "main", .shader_stage = stage};
    info.bytecode = SDL_ShaderCross_CompileSPIRVFromHLSL(&(SDL_ShaderCross_HLSL_Info){.source = source, .entrypoint = "main", .shader_stage = stage}, &info.bytecode_size);
    CHECK(info.bytecode);
    return info;
}

static inline void free_spirv(SDL_ShaderCross_SPIRV_Info info)
{
    SDL_free((void *)(uintptr_t)info.bytecode);
}

/* Whether the second header gives this code. `more` is further options, each after a comma. */
static inline bool is_code_of(const void *code, size_t size, ShaderCross_Shader shader, const char *target, const char *more)
{
    char options[256];
    snprintf(options, sizeof options, "{\"targets\": [\"%s\"] %s}", target, more);
    ShaderCross_Results *results = ShaderCross_CompileAll(&(ShaderCross_Batch){.shaders = &shader, .shader_count = 1, .options = options});
    const ShaderCross_Output *output = ShaderCross_GetOutput(ShaderCross_GetResult(results, 0), target);
    const bool is_same = code && output && output->size == size && memcmp(output->code, code, size) == 0;
    ShaderCross_FreeResults(results);
    return is_same;
}
