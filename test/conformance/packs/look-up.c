/* Prints a line for each query in a file. A query is a pack, a name, a variant and a target, each as a length, a space and the bytes. */
#include <stdio.h>
#include <stdlib.h>

#include "shaders.h"

/* A pack gets no zero after it, so that the sanitizer sees any read past its end. */
static char *read_field(FILE *file, size_t *size, size_t zeros)
{
    if (fscanf(file, "%zu", size) != 1 || fgetc(file) != ' ') return NULL;
    char *bytes = calloc(*size + zeros, 1);
    if (fread(bytes, 1, *size, file) != *size) abort();
    return bytes;
}

/* It builds with the reader of version 0.1 too. */
static ShaderPack_Result answer(const void *bytes, size_t size, const char *name, const char *variant, const char *target)
{
    ShaderPack pack;
    ShaderPack_Shader shader;
    ShaderPack_Code code;
    ShaderPack_Result result = ShaderPack_Open(&pack, bytes, size);
    if (result == SHADERPACK_OK) result = ShaderPack_Find(&pack, name, variant, &shader);
    if (result != SHADERPACK_OK) return result;
    const char *metadata = shader.metadata;
#ifdef SHADERPACK_FORMAT_VERSION
    const char *stage = shader.stage_name;
    /* The metadata gets a buffer of its own, as a thread would. */
    ShaderPack copy = pack;
    static void *buffer, *other;
    ShaderPack_SetBuffer(&pack, buffer = realloc(buffer, pack.buffer_size), pack.buffer_size);
    ShaderPack_SetBuffer(&copy, other = realloc(other, pack.buffer_size), pack.buffer_size);
    result = ShaderPack_GetMetadata(&copy, &shader, &metadata);
#else
    const char *stage = (const char *[]){"vertex", "fragment", "compute"}[shader.stage];
#endif
    if (result == SHADERPACK_OK) result = ShaderPack_GetCode(&pack, &shader, target, &code);
    if (result != SHADERPACK_OK) return result;
    printf("%s %u %u %u %u %u %u %u %u %u %s %s ", stage, shader.samplers, shader.storage_textures, shader.storage_buffers,
           shader.uniform_buffers, shader.readwrite_storage_textures, shader.readwrite_storage_buffers, shader.thread_count[0],
           shader.thread_count[1], shader.thread_count[2], code.entry_point, metadata);
    for (size_t at = 0; at < code.size; at++) printf("%02x", code.data[at]);
    return result;
}

int main(int argc, char **argv)
{
    FILE *file = fopen(argv[argc - 1], "rb");
    size_t size, length;
    for (char *bytes; (bytes = read_field(file, &size, 0)); free(bytes)) {
        char *texts[3];
        for (int at = 0; at < 3; at++) texts[at] = read_field(file, &length, 1);
        const ShaderPack_Result result = answer(bytes, size, texts[0], texts[1], texts[2]);
        puts(result == SHADERPACK_OK ? "." : ShaderPack_Describe(result));
        for (int at = 0; at < 3; at++) free(texts[at]);
    }
    return fclose(file);
}
