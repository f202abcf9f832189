/* Compiles many shaders in parallel, to any targets, with their metadata. It needs no SDL. This file is under the MIT licence.
 *
 * Any function may be called from any thread. Text is UTF-8. Set the fields that you do not need to zero. */
#ifndef SHADERCROSS_BATCH_H
#define SHADERCROSS_BATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It has either a source or a path. */
typedef struct ShaderCross_Shader {
    const char *name;    /* for messages, includes and the stage, as in "sprite.frag.hlsl"; null stands for the path */
    const void *source;  /* HLSL or SPIR-V */
    size_t size;         /* of the source; 0 for text that ends at a zero */
    const char *path;    /* a file to read */
    const char *options; /* JSON, laid over the batch's: {"stage": "fragment", "defines": {"FOG": true}} */
} ShaderCross_Shader;

/* A file in memory. These are searched before the disk. */
typedef struct ShaderCross_Include {
    const char *path;
    const void *contents;
    size_t size; /* 0 for text that ends at a zero */
} ShaderCross_Include;

typedef struct ShaderCross_Batch {
    const ShaderCross_Shader *shaders;
    size_t shader_count;
    const ShaderCross_Include *includes;
    size_t include_count;
    const char *options; /* JSON, with the names of the JavaScript API: {"targets": ["spirv", "msl"], "includeDirs": ["shaders"]} */
    unsigned threads;    /* 0 for one on each core */
} ShaderCross_Batch;

/* What SDL GPU asks for. For a compute shader, the first two kinds of storage are the read-only ones. */
typedef struct ShaderCross_Counts {
    uint32_t samplers, storage_textures, storage_buffers;
    uint32_t readwrite_storage_textures, readwrite_storage_buffers;
    uint32_t uniform_buffers;
    uint32_t thread_count[3];
} ShaderCross_Counts;

/* The library makes the next three. None of their text is null, and all lasts until ShaderCross_FreeResults. */

typedef struct ShaderCross_Output {
    const uint8_t *code; /* followed by a zero, which `size` does not count */
    size_t size;
    const char *entry_point;
    const char *version; /* of MSL, such as "2.1"; otherwise "" */
    ShaderCross_Counts counts;
} ShaderCross_Output;

typedef struct ShaderCross_Result {
    bool ok;
    const char *name;
    const char *stage;               /* such as "fragment"; "" after a failure */
    const char *metadata;            /* JSON; "" after a failure */
    const char *messages;            /* errors and warnings, with source lines; "" if there are none */
    const char *diagnostics;         /* the same as a JSON array */
    const char *const *dependencies; /* the files that it included, to watch for changes */
    size_t dependency_count;
} ShaderCross_Result;

typedef struct ShaderCross_Results ShaderCross_Results;

/* Returns when every shader has compiled or failed. A shader that fails, or has wrong options, costs only its own result.
 * It is null if the batch is, if one of its lists is null and not empty, or if an include lacks a path or contents. */
ShaderCross_Results *ShaderCross_CompileAll(const ShaderCross_Batch *batch);

/* In the order of the batch's shaders; null past the end. */
const ShaderCross_Result *ShaderCross_GetResult(const ShaderCross_Results *results, size_t index);

/* `target` is "spirv", "dxil", "msl", "dxbc", "hlsl" or "wgsl". It is null if the shader failed or that was not asked for. */
const ShaderCross_Output *ShaderCross_GetOutput(const ShaderCross_Result *result, const char *target);

void ShaderCross_FreeResults(ShaderCross_Results *results);

#ifdef __cplusplus
}
#endif

#endif
