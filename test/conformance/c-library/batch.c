/* Runs one batch from a thread with a 512 kB stack. Usage: batch REQUEST RESPONSE; batch.mjs writes and reads those.
 * Each is a list of fields: a 32-bit size, the bytes, and a zero. A size of all ones is null. */
#include <SDL3_shadercross/shadercross_batch.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *cursor;
static FILE *out;

static const char *take(size_t *size)
{
    uint32_t length;
    memcpy(&length, cursor, 4);
    cursor += 4;
    if (length == UINT32_MAX) return NULL;
    if (size) *size = length;
    cursor += length + 1;
    return cursor - length - 1;
}

static void put(const void *bytes, size_t size)
{
    const uint32_t length = bytes ? (uint32_t)size : UINT32_MAX;
    fwrite(&length, 4, 1, out);
    if (bytes) fwrite(bytes, 1, size, out), fputc(0, out);
}

static void put_text(const char *text)
{
    put(text, text ? strlen(text) : 0);
}

static void put_result(const ShaderCross_Result *result)
{
    static const char *const targets[] = {"spirv", "dxil", "msl", "dxbc", "hlsl", "wgsl"};
    const char *const texts[] = {result->ok ? "ok" : "", result->name, result->stage, result->metadata, result->messages, result->diagnostics};
    for (int at = 0; at < 6; at++) put_text(texts[at]);
    for (size_t at = 0; at < result->dependency_count; at++) put_text(result->dependencies[at]);
    put_text(NULL);
    for (int at = 0; at < 6; at++) {
        const ShaderCross_Output *output = ShaderCross_GetOutput(result, targets[at]);
        if (!output) continue;
        if (output->code[output->size] != 0 || (uintptr_t)output->code % 4 != 0) abort();
        put_text(targets[at]);
        put(output->code, output->size);
        put_text(output->entry_point);
        put_text(output->version);
        put(&output->counts, sizeof output->counts);
    }
    put_text(NULL);
}

static void *run(void *unused)
{
    ShaderCross_Batch batch = {.options = take(NULL)};
    batch.threads = (unsigned)atoi(take(NULL));
    batch.shader_count = (size_t)atoi(take(NULL));
    batch.include_count = (size_t)atoi(take(NULL));
    ShaderCross_Shader *shaders = calloc(batch.shader_count, sizeof *shaders);
    ShaderCross_Include *includes = calloc(batch.include_count, sizeof *includes);
    for (ShaderCross_Shader *it = shaders; it < shaders + batch.shader_count; it++) {
        it->name = take(NULL);
        it->source = take(&it->size);
        it->path = take(NULL);
        it->options = take(NULL);
    }
    for (ShaderCross_Include *it = includes; it < includes + batch.include_count; it++) {
        it->path = take(NULL);
        it->contents = take(&it->size);
    }
    batch.shaders = shaders;
    batch.includes = includes;
    ShaderCross_Results *results = ShaderCross_CompileAll(&batch);
    free(shaders);
    free(includes);
    for (size_t at = 0; ShaderCross_GetResult(results, at); at++) put_result(ShaderCross_GetResult(results, at));
    ShaderCross_FreeResults(results);
    return unused;
}

int main(int argc, char **argv)
{
    FILE *in = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!in || !(out = fopen(argv[2], "wb")) || fseek(in, 0, SEEK_END)) return 2;
    const size_t size = (size_t)ftell(in);
    char *request = cursor = malloc(size);
    rewind(in);
    if (fread(request, 1, size, in) != size) return 2;

    pthread_attr_t small;
    pthread_t thread;
    if (pthread_attr_init(&small) || pthread_attr_setstacksize(&small, 512 << 10)) return 2;
    if (pthread_create(&thread, &small, run, NULL) || pthread_join(thread, NULL)) return 2;
    free(request);
    return fclose(in) || fclose(out);
}
