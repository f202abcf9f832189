/* The example that draws from a pack and checks its pixels, with its shaders from elsewhere: with FROM_HLSL, from the
 * functions of SDL_shadercross, and else from the pack functions that the library exports, in place of the inline ones. */
#define _GNU_SOURCE
#include <SDL3_shadercross/SDL_shadercross.h>
#include <dlfcn.h>

#include "shaders.h"

#ifdef FROM_HLSL

static void *create(SDL_GPUDevice *device, const char *name)
{
    char path[1024];
    SDL_snprintf(path, sizeof path, "%s/%s.hlsl", FROM_HLSL, name);
    const SDL_ShaderCross_ShaderStage stage = SDL_strstr(name, ".vert") ? SDL_SHADERCROSS_SHADERSTAGE_VERTEX : SDL_strstr(name, ".frag") ? SDL_SHADERCROSS_SHADERSTAGE_FRAGMENT : SDL_SHADERCROSS_SHADERSTAGE_COMPUTE;
    const SDL_ShaderCross_HLSL_Info hlsl = {.source = SDL_LoadFile(path, NULL), .entrypoint = "main", .include_dir = FROM_HLSL, .shader_stage = stage};
    SDL_ShaderCross_SPIRV_Info info = {.entrypoint = "main", .shader_stage = stage};
    info.bytecode = SDL_ShaderCross_CompileSPIRVFromHLSL(&hlsl, &info.bytecode_size);
    if (stage == SDL_SHADERCROSS_SHADERSTAGE_COMPUTE) return SDL_ShaderCross_CompileComputePipelineFromSPIRV(device, &info, SDL_ShaderCross_ReflectComputeSPIRV(info.bytecode, info.bytecode_size, 0), 0);
    return SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &info, &SDL_ShaderCross_ReflectGraphicsSPIRV(info.bytecode, info.bytecode_size, 0)->resource_info, 0);
}

#define ShaderPack_CreateShader(device, pack, name, variant) ((void)pack, create(device, name))
#define ShaderPack_CreateComputePipeline ShaderPack_CreateShader

#else

#define EXPORTED(name) (__extension__(__typeof__(&name)) dlsym(RTLD_DEFAULT, #name))

static SDL_GPUComputePipeline *create_by_id(SDL_GPUDevice *device, const ShaderPack *pack, const char *name)
{
    ShaderPack_Shader shader;
    if (EXPORTED(ShaderPack_Find)(NULL, name, NULL, &shader) != SHADERPACK_NOT_FOUND || EXPORTED(ShaderPack_GetFormats)(NULL)) return NULL;
    if (EXPORTED(ShaderPack_CreateShader)(device, NULL, name, NULL) || !SDL_strstr(SDL_GetError(), "pack is null")) return NULL;
    if (EXPORTED(ShaderPack_CreateComputePipelineById)(device, pack, &(ShaderPack_Id){name, NULL, 1}) || !SDL_strstr(SDL_GetError(), "interface")) return NULL;
    return EXPORTED(ShaderPack_CreateComputePipelineById)(device, pack, &(ShaderPack_Id){name, NULL, 0});
}

#define ShaderPack_Open EXPORTED(ShaderPack_Open)
#define ShaderPack_GetFormats EXPORTED(ShaderPack_GetFormats)
#define ShaderPack_CreateShader EXPORTED(ShaderPack_CreateShader)
#define ShaderPack_CreateComputePipeline(device, pack, name, variant) create_by_id(device, pack, name)

#endif

#include "../../../examples/sprites/sprites.c"
