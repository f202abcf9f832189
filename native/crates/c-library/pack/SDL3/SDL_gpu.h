/* As much of SDL3 as the pack reader uses, so that the library builds without SDL's headers. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct SDL_GPUDevice SDL_GPUDevice;
typedef struct SDL_GPUShader SDL_GPUShader;
typedef struct SDL_GPUComputePipeline SDL_GPUComputePipeline;
typedef uint32_t SDL_GPUShaderFormat;

enum { SDL_GPU_SHADERFORMAT_SPIRV = 2, SDL_GPU_SHADERFORMAT_DXBC = 4, SDL_GPU_SHADERFORMAT_DXIL = 8, SDL_GPU_SHADERFORMAT_MSL = 16 };
enum { SDL_GPU_SHADERSTAGE_VERTEX, SDL_GPU_SHADERSTAGE_FRAGMENT };

typedef struct {
    size_t code_size;
    const uint8_t *code;
    const char *entrypoint;
    uint32_t format, stage, num_samplers, num_storage_textures, num_storage_buffers, num_uniform_buffers, props;
} SDL_GPUShaderCreateInfo;

typedef struct {
    size_t code_size;
    const uint8_t *code;
    const char *entrypoint;
    uint32_t format, num_samplers, num_readonly_storage_textures, num_readonly_storage_buffers;
    uint32_t num_readwrite_storage_textures, num_readwrite_storage_buffers, num_uniform_buffers;
    uint32_t threadcount_x, threadcount_y, threadcount_z, props;
} SDL_GPUComputePipelineCreateInfo;

/* Each name must be among the functions of src/sdl/mod.rs. */
void (*shadercross_sdl_function(const char *name))(void);
#define FROM_SDL(result, name, ...) ((result(*)(__VA_ARGS__))shadercross_sdl_function(#name))

#define SDL_SetError FROM_SDL(bool, SDL_SetError, const char *, ...)
#define SDL_GetGPUShaderFormats FROM_SDL(SDL_GPUShaderFormat, SDL_GetGPUShaderFormats, SDL_GPUDevice *)
#define SDL_CreateGPUShader FROM_SDL(SDL_GPUShader *, SDL_CreateGPUShader, SDL_GPUDevice *, const SDL_GPUShaderCreateInfo *)
#define SDL_CreateGPUComputePipeline \
    FROM_SDL(SDL_GPUComputePipeline *, SDL_CreateGPUComputePipeline, SDL_GPUDevice *, const SDL_GPUComputePipelineCreateInfo *)
