/* The interface of SDL_shadercross 3.0.0, as shadercross-wasm implements it. This file is under the MIT licence.
 *
 * Any function may be called from any thread. One that fails returns null, and SDL_GetError says why. Warnings go to
 * SDL's log. Release memory that a function returns with SDL_free. Text is UTF-8. */
#ifndef SDL_SHADERCROSS_H
#define SDL_SHADERCROSS_H

#include <SDL3/SDL.h>

#include <SDL3/SDL_begin_code.h>
#ifdef __cplusplus
extern "C" {
#endif

#define SDL_SHADERCROSS_MAJOR_VERSION 3
#define SDL_SHADERCROSS_MINOR_VERSION 0
#define SDL_SHADERCROSS_MICRO_VERSION 0

/* What an info's `props` may hold. It may also be 0. */

/* Adds source lines and variables, for a graphics debugger. */
#define SDL_SHADERCROSS_PROP_SHADER_DEBUG_ENABLE_BOOLEAN "SDL_shadercross.spirv.debug.enable"
/* Names the shader in messages and debuggers. If it is a path, includes are looked for beside it. */
#define SDL_SHADERCROSS_PROP_SHADER_DEBUG_NAME_STRING "SDL_shadercross.spirv.debug.name"
/* From HLSL: leaves out the resources that the entry point does not use. */
#define SDL_SHADERCROSS_PROP_SHADER_CULL_UNUSED_BINDINGS_BOOLEAN "SDL_shadercross.spirv.cull_unused_bindings"
/* To HLSL: writes code that a PSSL compiler takes. */
#define SDL_SHADERCROSS_PROP_SPIRV_PSSL_COMPATIBILITY_BOOLEAN "SDL_shadercross.spirv.pssl.compatibility"
/* To MSL: a version such as "2.1.0". Without it, the lowest from 1.2 up that the shader needs. */
#define SDL_SHADERCROSS_PROP_SPIRV_MSL_VERSION_STRING "SDL_shadercross.spirv.msl.version"

typedef enum SDL_ShaderCross_ShaderStage {
    SDL_SHADERCROSS_SHADERSTAGE_VERTEX = 0,
    SDL_SHADERCROSS_SHADERSTAGE_FRAGMENT = 1,
    SDL_SHADERCROSS_SHADERSTAGE_COMPUTE = 2
} SDL_ShaderCross_ShaderStage;

/* Neither is needed. Init is false where SDL3 cannot be found, and every other function would fail too. */
bool SDLCALL SDL_ShaderCross_Init(void);
void SDLCALL SDL_ShaderCross_Quit(void);

/* Both are always SPIR-V, DXIL, DXBC and MSL. */
SDL_GPUShaderFormat SDLCALL SDL_ShaderCross_GetHLSLShaderFormats(void);
SDL_GPUShaderFormat SDLCALL SDL_ShaderCross_GetSPIRVShaderFormats(void);

/* ---- From HLSL ---- */

typedef struct SDL_ShaderCross_HLSL_Define {
    char *name;
    char *value; /* null stands for 1 */
} SDL_ShaderCross_HLSL_Define;

typedef struct SDL_ShaderCross_HLSL_Info {
    const char *source;
    const char *entrypoint;
    const char *include_dir;              /* or null */
    SDL_ShaderCross_HLSL_Define *defines; /* null, or a list that ends at a null name */
    SDL_ShaderCross_ShaderStage shader_stage;
    SDL_PropertiesID props;
} SDL_ShaderCross_HLSL_Info;

/* `size` receives the number of bytes, or 0 after a failure. */
void *SDLCALL SDL_ShaderCross_CompileSPIRVFromHLSL(const SDL_ShaderCross_HLSL_Info *info, size_t *size);
void *SDLCALL SDL_ShaderCross_CompileDXILFromHLSL(const SDL_ShaderCross_HLSL_Info *info, size_t *size);
void *SDLCALL SDL_ShaderCross_CompileDXBCFromHLSL(const SDL_ShaderCross_HLSL_Info *info, size_t *size);

/* ---- From SPIR-V ---- */

typedef struct SDL_ShaderCross_SPIRV_Info {
    const Uint8 *bytecode;
    size_t bytecode_size;
    const char *entrypoint;
    SDL_ShaderCross_ShaderStage shader_stage;
    SDL_PropertiesID props;
} SDL_ShaderCross_SPIRV_Info;

void *SDLCALL SDL_ShaderCross_CompileDXILFromSPIRV(const SDL_ShaderCross_SPIRV_Info *info, size_t *size);
void *SDLCALL SDL_ShaderCross_CompileDXBCFromSPIRV(const SDL_ShaderCross_SPIRV_Info *info, size_t *size);

/* These return text. In MSL the entry point `main` is called `main0`. */
void *SDLCALL SDL_ShaderCross_TranspileMSLFromSPIRV(const SDL_ShaderCross_SPIRV_Info *info);
void *SDLCALL SDL_ShaderCross_TranspileHLSLFromSPIRV(const SDL_ShaderCross_SPIRV_Info *info);

/* ---- Reflection ---- */

typedef enum SDL_ShaderCross_IOVarType {
    SDL_SHADERCROSS_IOVAR_TYPE_UNKNOWN = 0,
    SDL_SHADERCROSS_IOVAR_TYPE_INT8 = 1,
    SDL_SHADERCROSS_IOVAR_TYPE_UINT8 = 2,
    SDL_SHADERCROSS_IOVAR_TYPE_INT16 = 3,
    SDL_SHADERCROSS_IOVAR_TYPE_UINT16 = 4,
    SDL_SHADERCROSS_IOVAR_TYPE_INT32 = 5,
    SDL_SHADERCROSS_IOVAR_TYPE_UINT32 = 6,
    SDL_SHADERCROSS_IOVAR_TYPE_INT64 = 7,
    SDL_SHADERCROSS_IOVAR_TYPE_UINT64 = 8,
    SDL_SHADERCROSS_IOVAR_TYPE_FLOAT16 = 9,
    SDL_SHADERCROSS_IOVAR_TYPE_FLOAT32 = 10,
    SDL_SHADERCROSS_IOVAR_TYPE_FLOAT64 = 11
} SDL_ShaderCross_IOVarType;

/* An input or output that is no system value. */
typedef struct SDL_ShaderCross_IOVarMetadata {
    char *name;
    Uint32 location;
    SDL_ShaderCross_IOVarType vector_type;
    Uint32 vector_size;
} SDL_ShaderCross_IOVarMetadata;

/* The counts are those of SDL_GPUShaderCreateInfo. */
typedef struct SDL_ShaderCross_GraphicsShaderResourceInfo {
    Uint32 num_samplers;
    Uint32 num_storage_textures;
    Uint32 num_storage_buffers;
    Uint32 num_uniform_buffers;
} SDL_ShaderCross_GraphicsShaderResourceInfo;

typedef struct SDL_ShaderCross_GraphicsShaderMetadata {
    SDL_ShaderCross_GraphicsShaderResourceInfo resource_info;
    Uint32 num_inputs;
    SDL_ShaderCross_IOVarMetadata *inputs;
    Uint32 num_outputs;
    SDL_ShaderCross_IOVarMetadata *outputs;
} SDL_ShaderCross_GraphicsShaderMetadata;

/* The counts are those of SDL_GPUComputePipelineCreateInfo. */
typedef struct SDL_ShaderCross_ComputePipelineMetadata {
    Uint32 num_samplers;
    Uint32 num_readonly_storage_textures;
    Uint32 num_readonly_storage_buffers;
    Uint32 num_readwrite_storage_textures;
    Uint32 num_readwrite_storage_buffers;
    Uint32 num_uniform_buffers;
    Uint32 threadcount_x;
    Uint32 threadcount_y;
    Uint32 threadcount_z;
} SDL_ShaderCross_ComputePipelineMetadata;

/* Each describes the module's first entry point of its kind, in one block of memory. `props` is not used. */
SDL_ShaderCross_GraphicsShaderMetadata *SDLCALL SDL_ShaderCross_ReflectGraphicsSPIRV(const Uint8 *bytecode, size_t bytecode_size, SDL_PropertiesID props);
SDL_ShaderCross_ComputePipelineMetadata *SDLCALL SDL_ShaderCross_ReflectComputeSPIRV(const Uint8 *bytecode, size_t bytecode_size, SDL_PropertiesID props);

/* ---- SDL GPU's objects ---- */

/* They translate the SPIR-V if the device needs that. The counts are what reflection gave. The last `props` is not used.
 * Release the results with SDL_ReleaseGPUShader and SDL_ReleaseGPUComputePipeline. */
SDL_GPUShader *SDLCALL SDL_ShaderCross_CompileGraphicsShaderFromSPIRV(SDL_GPUDevice *device, const SDL_ShaderCross_SPIRV_Info *info,
                                                                      const SDL_ShaderCross_GraphicsShaderResourceInfo *resource_info, SDL_PropertiesID props);
SDL_GPUComputePipeline *SDLCALL SDL_ShaderCross_CompileComputePipelineFromSPIRV(SDL_GPUDevice *device, const SDL_ShaderCross_SPIRV_Info *info,
                                                                                const SDL_ShaderCross_ComputePipelineMetadata *metadata, SDL_PropertiesID props);

#ifdef __cplusplus
}
#endif
#include <SDL3/SDL_close_code.h>

#endif
