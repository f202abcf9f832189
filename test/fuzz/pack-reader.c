/* The fuzz target of the C pack reader. See run-pack-fuzzer. */
#undef NDEBUG
#include <assert.h>
#include <stdlib.h>

#include "../../src/codegen/reader.h"

static volatile size_t sink;

/* In place of SDL: the device takes every format, and reads all that it is given, so that the sanitizer checks it. */
static void *take(const Uint8 *code, size_t size, const char *entry_point)
{
    for (size_t at = 0; at <= size; at++) sink += code[at];
    sink += strlen(entry_point);
    return (void *)&sink;
}
SDL_GPUShaderFormat SDL_GetGPUShaderFormats(SDL_GPUDevice *device) { return ~0u; }
bool SDL_SetError(const char *format, ...) { return false; }
SDL_GPUShader *SDL_CreateGPUShader(SDL_GPUDevice *device, const SDL_GPUShaderCreateInfo *info) { return take(info->code, info->code_size, info->entrypoint); }
SDL_GPUComputePipeline *SDL_CreateGPUComputePipeline(SDL_GPUDevice *device, const SDL_GPUComputePipelineCreateInfo *info) { return take(info->code, info->code_size, info->entrypoint); }

__attribute__((no_sanitize("coverage", "address", "undefined"))) static uint32_t crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = ~0u;
    for (size_t at = 0; at < size; at++) {
        crc ^= bytes[at];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    }
    return ~crc;
}

static void seal(uint8_t *bytes, size_t size, uint64_t at, uint64_t offset, uint64_t length)
{
    if (offset + length > size) return;
    const uint32_t crc = crc32(bytes + offset, length);
    for (int byte = 0; byte < 4; byte++) bytes[at + byte] = (uint8_t)(crc >> 8 * byte);
}

static void seal_reference(uint8_t *bytes, size_t size, uint64_t at)
{
    if (at + 12 <= size) seal(bytes, size, at + 8, ShaderPack_Word_(bytes + at), ShaderPack_Word_(bytes + at + 4));
}

/* Repairs every checksum that the reader can reach, so that these hide nothing. */
static void reseal(uint8_t *bytes, size_t size)
{
    if (size < 32) return;
    for (uint64_t entry = ShaderPack_Word_(bytes + 20); entry + 40 <= size; entry += 40) {
        const uint64_t record = ShaderPack_Word_(bytes + entry + 24), length = ShaderPack_Word_(bytes + entry + 28);
        if (length >= 68) seal_reference(bytes, size, record + 40);
        for (uint64_t output = 68; output + 52 <= length && record + output < size; output += 52) {
            for (int field = 0; field < 36; field += 12) seal_reference(bytes, size, record + output + field);
        }
        for (int field = 0; field < 36; field += 12) seal_reference(bytes, size, entry + field);
        seal(bytes, size, entry + 36, entry, 36);
    }
    seal(bytes, size, 28, 0, 28);
}

static void read_all(const uint8_t *bytes, size_t size)
{
    SDL_GPUDevice *device = (SDL_GPUDevice *)&sink;
    ShaderPack pack;
    ShaderPack_Shader shader, found;
    ShaderPack_Code code;
    sink += strlen(ShaderPack_Describe(ShaderPack_Open(&pack, bytes, size)));
    char message[64];
    const size_t room = pack.buffer_size < 1 << 20 ? pack.buffer_size : 1;
    void *buffer = malloc(room);
    sink += ShaderPack_SetBuffer(&pack, buffer, room);
    sink += ShaderPack_CheckIds(&pack, &(ShaderPack_Id){"lit", "A=0,B=0", 1}, 1, message, sizeof message) + strlen(message);
    sink += ShaderPack_GetFormats(&pack) + ShaderPack_Find(&pack, "lit", "B=2, A=1", &found);
    for (uint32_t position = 0; position <= pack.count; position++) {
        if (ShaderPack_At(&pack, position, &shader) != SHADERPACK_OK) continue;
        assert(position < pack.count && shader.stage <= SHADERPACK_NATIVE_STAGE);
        const char *json;
        if (ShaderPack_GetMetadata(&pack, &shader, &json) == SHADERPACK_OK) sink += strlen(json) + strlen(shader.stage_name);
        if (ShaderPack_Find(&pack, shader.name, shader.variant, &found) == SHADERPACK_OK) assert(strcmp(found.name, shader.name) == 0);
        /* Any text will do as a variant. This copy has no padding to hide a read past its end. */
        char *text = strdup(shader.metadata);
        sink += ShaderPack_Find(&pack, shader.name, text, &found);
        free(text);
        if (ShaderPack_GetCode(&pack, &shader, "later2", &code) == SHADERPACK_OK) take(code.data, code.size, code.entry_point);
        sink += !ShaderPack_CreateShader(device, &pack, shader.name, shader.variant) + !ShaderPack_CreateComputePipeline(device, &pack, shader.name, shader.variant);
    }
    free(buffer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_all(data, size);
    uint8_t *copy = malloc(size);
    memcpy(copy, data, size);
    reseal(copy, size);
    read_all(copy, size);
    free(copy);
    return 0;
}
