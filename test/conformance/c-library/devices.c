/* What Metal and Direct3D devices are given. This program's three functions stand in for SDL's. */
#include "check.h"

static SDL_ShaderCross_SPIRV_Info spirv;
static const char *target;
static SDL_GPUShaderFormat format;

SDL_GPUShaderFormat SDL_GetGPUShaderFormats(SDL_GPUDevice *device)
{
    return *(SDL_GPUShaderFormat *)device;
}

static void check_code(const Uint8 *code, size_t size, const char *entry_point, const char *name)
{
    if (format == SDL_GPU_SHADERFORMAT_SPIRV) CHECK(size == spirv.bytecode_size && memcmp(code, spirv.bytecode, size) == 0);
    else CHECK(is_code_of(code, size, (ShaderCross_Shader){.source = spirv.bytecode, .size = spirv.bytecode_size}, target, ", \"debugName\": \"Mine\""));
    CHECK(strcmp(entry_point, format == SDL_GPU_SHADERFORMAT_MSL ? "main0" : "main") == 0 && strcmp(name, "Mine") == 0);
}

/* SPIR-V comes with the caller's counts, which are zeros here, and a translation with its own. */
static void check_counts(const Uint32 *counts, const Uint32 *own, size_t size)
{
    CHECK(memcmp(counts, format == SDL_GPU_SHADERFORMAT_SPIRV ? (Uint32[9]){0} : own, size) == 0);
}

SDL_GPUShader *SDL_CreateGPUShader(SDL_GPUDevice *device, const SDL_GPUShaderCreateInfo *info)
{
    CHECK(info->format == format && info->stage == SDL_GPU_SHADERSTAGE_FRAGMENT);
    check_code(info->code, info->code_size, info->entrypoint, SDL_GetStringProperty(info->props, SDL_PROP_GPU_SHADER_CREATE_NAME_STRING, ""));
    check_counts(&info->num_samplers, (Uint32[]){1, 2, 3, 4}, 16);
    return (SDL_GPUShader *)device;
}

SDL_GPUComputePipeline *SDL_CreateGPUComputePipeline(SDL_GPUDevice *device, const SDL_GPUComputePipelineCreateInfo *info)
{
    CHECK(info->format == format);
    check_code(info->code, info->code_size, info->entrypoint, SDL_GetStringProperty(info->props, SDL_PROP_GPU_COMPUTEPIPELINE_CREATE_NAME_STRING, ""));
    check_counts(&info->num_samplers, (Uint32[]){1, 2, 3, 5, 6, 4, 7, 8, 9}, 36);
    return (SDL_GPUComputePipeline *)device;
}

static void check_device(SDL_GPUShaderFormat chosen, SDL_GPUShaderFormat others, const char *name)
{
    SDL_GPUShaderFormat taken = chosen | others;
    SDL_GPUDevice *device = (SDL_GPUDevice *)&taken;
    const SDL_ShaderCross_GraphicsShaderResourceInfo resources = {0};
    const SDL_ShaderCross_ComputePipelineMetadata metadata = {0};
    const SDL_PropertiesID props = SDL_CreateProperties();
    SDL_SetStringProperty(props, SDL_SHADERCROSS_PROP_SHADER_DEBUG_NAME_STRING, "Mine");
    format = chosen, target = name;

    spirv = spirv_of(COMPUTE_SOURCE, COMPUTE), spirv.props = props;
    CHECK(SDL_ShaderCross_CompileComputePipelineFromSPIRV(device, &spirv, &metadata, 0));
    REFUSED(SDL_ShaderCross_CompileComputePipelineFromSPIRV(device, &spirv, NULL, 0), "metadata is null");
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &spirv, &resources, 0), "shader_stage is compute");
    free_spirv(spirv);

    spirv = spirv_of(FRAGMENT_SOURCE, FRAGMENT), spirv.props = props;
    CHECK(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &spirv, &resources, 0));
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(NULL, &spirv, &resources, 0), "device is null");
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, NULL, &resources, 0), "info is null");
    spirv.entrypoint = "other";
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &spirv, &resources, 0), "other");
    spirv.entrypoint = "main", spirv.bytecode_size -= 12;
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &spirv, &resources, 0), "[invalid-spirv]");
    taken = SDL_GPU_SHADERFORMAT_PRIVATE;
    REFUSED(SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(device, &spirv, &resources, 0), "the device takes none");
    free_spirv(spirv);
    SDL_DestroyProperties(props);
}

int main(void)
{
    check_device(SDL_GPU_SHADERFORMAT_SPIRV, 0, "spirv");
    check_device(SDL_GPU_SHADERFORMAT_MSL, SDL_GPU_SHADERFORMAT_METALLIB, "msl");
    check_device(SDL_GPU_SHADERFORMAT_DXIL, SDL_GPU_SHADERFORMAT_DXBC, "dxil");
    check_device(SDL_GPU_SHADERFORMAT_DXBC, 0, "dxbc");
    SDL_Quit();
    puts("all is right");
    return 0;
}
