#if defined(SHADERPACK_FORMAT_VERSION) && !defined(SHADERPACK_NO_SDL) && !defined(SHADERPACK_SDL_H)
#define SHADERPACK_SDL_H

#include <SDL3/SDL_gpu.h>

/* In the order of preference. */
static const struct {
    const char *target;
    SDL_GPUShaderFormat format;
} ShaderPack_formats_[4] = {
    {"spirv", SDL_GPU_SHADERFORMAT_SPIRV},
    {"dxil", SDL_GPU_SHADERFORMAT_DXIL},
    {"msl", SDL_GPU_SHADERFORMAT_MSL},
    {"dxbc", SDL_GPU_SHADERFORMAT_DXBC},
};

/* Only the start of the metadata is searched, because annotations may have any name. */
static SHADERPACK_INLINE int ShaderPack_IsNative_(const ShaderPack_Shader *shader)
{
    const char *convention = strstr(shader->metadata, "\"convention\":"), *resources = strstr(shader->metadata, "\"resources\":");
    return shader->stage == SHADERPACK_NATIVE_STAGE || (convention && (!resources || convention < resources));
}

/* The formats that every shader of the pack has, for SDL_CreateGPUDevice. Native shaders do not count. It is 0 for a damaged pack. */
SHADERPACK_API SDL_GPUShaderFormat ShaderPack_GetFormats(const ShaderPack *pack)
{
    SDL_GPUShaderFormat common = 0;
    for (uint32_t position = 0, counted = 0; position < pack->count; position++) {
        SDL_GPUShaderFormat formats = 0;
        ShaderPack_Shader shader;
        const uint8_t *output;
        if (ShaderPack_At(pack, position, &shader) != SHADERPACK_OK) return 0;
        if (ShaderPack_IsNative_(&shader)) continue;
        for (int at = 0; at < 4; at++) {
            if (ShaderPack_Output_(pack, &shader, ShaderPack_formats_[at].target, &output) == SHADERPACK_OK) formats |= ShaderPack_formats_[at].format;
        }
        common = counted++ == 0 ? formats : common & formats;
    }
    return common;
}

/* Finds the shader's code in a format that the device takes, and returns that format. Else sets SDL's error and returns 0. */
static SHADERPACK_INLINE SDL_GPUShaderFormat ShaderPack_Choose_(SDL_GPUDevice *device, const ShaderPack *pack, const ShaderPack_Id *id, int is_compute,
                                                                ShaderPack_Shader *shader, ShaderPack_Code *code)
{
    char message[1024];
    const char *fault = SHADERPACK_NULL;
    ShaderPack_Result result = ShaderPack_FindId(pack, id, shader);
    memset(code, 0, sizeof *code);
    if (!device) {
        fault = "the device is null";
    } else if (result == SHADERPACK_OK && ShaderPack_IsNative_(shader)) {
        fault = shader->stage == SHADERPACK_NATIVE_STAGE ? "SDL GPU lacks its stage" : "it is in the native convention, and not in SDL's";
    } else if (result == SHADERPACK_OK && is_compute != (shader->stage == SHADERPACK_COMPUTE)) {
        fault = is_compute ? "it is not a compute shader" : "it is a compute shader";
    } else if (result == SHADERPACK_OK) {
        result = SHADERPACK_NOT_FOUND;
        for (int at = 0; at < 4 && result == SHADERPACK_NOT_FOUND; at++) {
            if (!(SDL_GetGPUShaderFormats(device) & ShaderPack_formats_[at].format)) continue;
            result = ShaderPack_GetCode(pack, shader, ShaderPack_formats_[at].target, code);
            if (result == SHADERPACK_OK) return ShaderPack_formats_[at].format;
        }
        if (result == SHADERPACK_NOT_FOUND) fault = "the pack has it in no format that the device takes";
    }
    if (fault) SDL_SetError("Cannot create %s [%s]: %s", id->name ? id->name : "(null)", id->variant ? id->variant : "", fault);
    else SDL_SetError("Cannot create %s", ShaderPack_Explain(pack, id->name, id->variant, result, message, sizeof message));
    return 0;
}

/* A vertex or fragment shader, in the format that the device takes. On failure it is null: call SDL_GetError. */
SHADERPACK_API SDL_GPUShader *ShaderPack_CreateShaderById(SDL_GPUDevice *device, const ShaderPack *pack, const ShaderPack_Id *id)
{
    ShaderPack_Shader shader;
    ShaderPack_Code code;
    SDL_GPUShaderCreateInfo info;
    memset(&info, 0, sizeof info);
    info.format = ShaderPack_Choose_(device, pack, id, 0, &shader, &code);
    if (!info.format) return SHADERPACK_NULL;
    info.code = code.data;
    info.code_size = code.size;
    info.entrypoint = code.entry_point;
    info.stage = shader.stage == SHADERPACK_VERTEX ? SDL_GPU_SHADERSTAGE_VERTEX : SDL_GPU_SHADERSTAGE_FRAGMENT;
    info.num_samplers = shader.samplers;
    info.num_storage_textures = shader.storage_textures;
    info.num_storage_buffers = shader.storage_buffers;
    info.num_uniform_buffers = shader.uniform_buffers;
    return SDL_CreateGPUShader(device, &info);
}

/* The same for a compute shader. */
SHADERPACK_API SDL_GPUComputePipeline *ShaderPack_CreateComputePipelineById(SDL_GPUDevice *device, const ShaderPack *pack, const ShaderPack_Id *id)
{
    ShaderPack_Shader shader;
    ShaderPack_Code code;
    SDL_GPUComputePipelineCreateInfo info;
    memset(&info, 0, sizeof info);
    info.format = ShaderPack_Choose_(device, pack, id, 1, &shader, &code);
    if (!info.format) return SHADERPACK_NULL;
    info.code = code.data;
    info.code_size = code.size;
    info.entrypoint = code.entry_point;
    info.num_samplers = shader.samplers;
    info.num_readonly_storage_textures = shader.storage_textures;
    info.num_readonly_storage_buffers = shader.storage_buffers;
    info.num_readwrite_storage_textures = shader.readwrite_storage_textures;
    info.num_readwrite_storage_buffers = shader.readwrite_storage_buffers;
    info.num_uniform_buffers = shader.uniform_buffers;
    info.threadcount_x = shader.thread_count[0];
    info.threadcount_y = shader.thread_count[1];
    info.threadcount_z = shader.thread_count[2];
    return SDL_CreateGPUComputePipeline(device, &info);
}

/* These two take a shader whatever its interface. */
SHADERPACK_API SDL_GPUShader *ShaderPack_CreateShader(SDL_GPUDevice *device, const ShaderPack *pack, const char *name, const char *variant)
{
    const ShaderPack_Id id = {name, variant, 0};
    return ShaderPack_CreateShaderById(device, pack, &id);
}

SHADERPACK_API SDL_GPUComputePipeline *ShaderPack_CreateComputePipeline(SDL_GPUDevice *device, const ShaderPack *pack, const char *name, const char *variant)
{
    const ShaderPack_Id id = {name, variant, 0};
    return ShaderPack_CreateComputePipelineById(device, pack, &id);
}

#endif
