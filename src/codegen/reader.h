/* A reader for the shader packs of shadercross-wasm, for C99, C++11 and later. It allocates nothing and has no global state.
 * Define SHADERPACK_NO_SDL to leave out the functions that need SDL3. This code is under the MIT licence. */
#ifndef SHADERPACK_READER_H
#define SHADERPACK_READER_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
#define SHADERPACK_CAST(type, value) static_cast<type>(value)
#define SHADERPACK_NULL nullptr
#else
#define SHADERPACK_CAST(type, value) ((type)(value))
#define SHADERPACK_NULL NULL
#endif

#if defined(__cplusplus)
#define SHADERPACK_ASSERT(condition) static_assert(condition, #condition)
#define SHADERPACK_ALIGNED alignas(16)
#define SHADERPACK_INLINE inline
#elif defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L
#define SHADERPACK_ASSERT(condition) _Static_assert(condition, #condition)
#define SHADERPACK_ALIGNED _Alignas(16)
#define SHADERPACK_INLINE inline
#else /* C99, and MSVC's default mode */
#define SHADERPACK_ASSERT(condition) extern char ShaderPack_assertion_[(condition) ? 1 : -1]
#ifdef _MSC_VER
#define SHADERPACK_ALIGNED __declspec(align(16))
#else
#define SHADERPACK_ALIGNED __attribute__((aligned(16)))
#endif
#define SHADERPACK_INLINE __inline
#endif

typedef enum ShaderPack_Result {
    SHADERPACK_OK,
    SHADERPACK_NOT_FOUND,
    SHADERPACK_NOT_A_PACK,
    SHADERPACK_TRUNCATED,
    SHADERPACK_CORRUPT,
    SHADERPACK_NEWER_VERSION
} ShaderPack_Result;

typedef enum ShaderPack_Stage { SHADERPACK_VERTEX, SHADERPACK_FRAGMENT, SHADERPACK_COMPUTE } ShaderPack_Stage;

/* It points into the bytes that it was opened on, as does all that is read from it. */
typedef struct ShaderPack {
    const uint8_t *data;
    uint32_t count; /* of shaders; each variant counts */
    uint32_t index_;
} ShaderPack;

typedef struct ShaderPack_Shader {
    const char *name;
    const char *variant;  /* such as "FOG=1,LIGHTS=4", or "" */
    const char *metadata; /* JSON */
    ShaderPack_Stage stage;
    uint32_t samplers, storage_textures, storage_buffers, uniform_buffers;
    uint32_t readwrite_storage_textures, readwrite_storage_buffers, thread_count[3]; /* 0 but for compute */
    const uint8_t *outputs_;
    uint32_t output_count_;
} ShaderPack_Shader;

typedef struct ShaderPack_Code {
    const uint8_t *data; /* followed by a zero, which `size` does not count */
    size_t size;
    const char *entry_point;
} ShaderPack_Code;

/* Names that end in an underscore are private. */
enum { SHADERPACK_HEADER_ = 32, SHADERPACK_ENTRY_ = 40, SHADERPACK_RECORD_ = 68, SHADERPACK_OUTPUT_ = 52 };

static SHADERPACK_INLINE uint32_t ShaderPack_Word_(const uint8_t *at)
{
    const uint32_t a = at[0], b = at[1], c = at[2], d = at[3];
    return a | b << 8 | c << 16 | d << 24;
}

/* Whether the CRC-32 of the bytes is the word at `checksum`. */
static SHADERPACK_INLINE int ShaderPack_Intact_(const uint8_t *bytes, size_t size, const uint8_t *checksum)
{
    static const uint32_t nibbles[16] = {
        0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c,
        0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
    };
    uint32_t crc = 0xffffffff;
    for (size_t at = 0; at < size; at++) {
        crc ^= bytes[at];
        crc = crc >> 4 ^ nibbles[crc & 15];
        crc = crc >> 4 ^ nibbles[crc & 15];
    }
    return ~crc == ShaderPack_Word_(checksum);
}

/* The blob that a reference points to, or null if either is damaged. */
static SHADERPACK_INLINE const uint8_t *ShaderPack_Blob_(const ShaderPack *pack, const uint8_t *reference)
{
    const uint64_t offset = ShaderPack_Word_(reference), size = ShaderPack_Word_(reference + 4);
    const uint64_t end = offset + (size | 15) + 1;
    if (offset < SHADERPACK_HEADER_ || offset % 16 != 0 || end > pack->index_) return SHADERPACK_NULL;
    for (uint64_t at = offset + size; at < end; at++) {
        if (pack->data[at] != 0) return SHADERPACK_NULL;
    }
    return ShaderPack_Intact_(pack->data + offset, ShaderPack_Word_(reference + 4), reference + 8) ? pack->data + offset : SHADERPACK_NULL;
}

static SHADERPACK_INLINE const char *ShaderPack_Text_(const ShaderPack *pack, const uint8_t *reference)
{
    const void *blob = ShaderPack_Blob_(pack, reference);
    const char *text = SHADERPACK_CAST(const char *, blob);
    return text && strlen(text) == ShaderPack_Word_(reference + 4) ? text : SHADERPACK_NULL;
}

/* Sets the shader's name and variant, and returns its index entry, or null if that is damaged. */
static SHADERPACK_INLINE const uint8_t *ShaderPack_Entry_(const ShaderPack *pack, uint32_t position, ShaderPack_Shader *shader)
{
    const uint8_t *entry = pack->data + pack->index_ + position * SHADERPACK_ENTRY_;
    if (!ShaderPack_Intact_(entry, 36, entry + 36)) return SHADERPACK_NULL;
    shader->name = ShaderPack_Text_(pack, entry);
    shader->variant = ShaderPack_Text_(pack, entry + 12);
    return shader->name && shader->variant ? entry : SHADERPACK_NULL;
}

static SHADERPACK_INLINE size_t ShaderPack_PairLength_(const char *pair)
{
    size_t length = 0;
    while (pair[length] && pair[length] != ',') length += pair[length] == '\\' && pair[length + 1] ? 2u : 1u;
    return length;
}

/* By their bytes, and equal ones by their place. */
static SHADERPACK_INLINE int ShaderPack_PairIsBefore_(const char *a, const char *b)
{
    const size_t a_length = ShaderPack_PairLength_(a), b_length = ShaderPack_PairLength_(b);
    const int order = memcmp(a, b, a_length < b_length ? a_length : b_length);
    return order != 0 ? order < 0 : a_length != b_length ? a_length < b_length : a < b;
}

/* strcmp of `key` and `variant`, as if the pairs of `variant` were sorted, as a key's are. */
static SHADERPACK_INLINE int ShaderPack_CompareKey_(const char *key, const char *variant)
{
    for (const char *previous = SHADERPACK_NULL;;) {
        const char *next = SHADERPACK_NULL;
        for (const char *pair = variant + strspn(variant, ", "); *pair; pair += strspn(pair, ", ")) {
            if ((!previous || ShaderPack_PairIsBefore_(previous, pair)) && (!next || ShaderPack_PairIsBefore_(pair, next))) next = pair;
            pair += ShaderPack_PairLength_(pair);
        }
        if (!next) return *key != 0;
        int order = previous ? strncmp(key++, ",", 1) : 0;
        if (order == 0) order = strncmp(key, next, ShaderPack_PairLength_(next));
        if (order != 0) return order;
        key += ShaderPack_PairLength_(next);
        previous = next;
    }
}

static SHADERPACK_INLINE const char *ShaderPack_Describe(ShaderPack_Result result)
{
    return result == SHADERPACK_OK              ? "no error"
           : result == SHADERPACK_NOT_FOUND     ? "it is not in the shader pack"
           : result == SHADERPACK_NOT_A_PACK    ? "this is not a shader pack"
           : result == SHADERPACK_TRUNCATED     ? "the shader pack is truncated"
           : result == SHADERPACK_NEWER_VERSION ? "the shader pack is newer than this reader: generate the header again"
                                                : "the shader pack is corrupt";
}

/* Checks the header alone. `data` must outlive the pack, and be aligned to 4 bytes for Vulkan, as malloc's memory is.
 * After a failure the pack is empty. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_Open(ShaderPack *pack, const void *data, size_t size)
{
    const uint8_t *bytes = SHADERPACK_CAST(const uint8_t *, data);
    memset(pack, 0, sizeof *pack);
    if (!bytes || memcmp(bytes, "\x89SXP\r\n\x1a\n", size < 8 ? size : 8) != 0) return SHADERPACK_NOT_A_PACK;
    if (size < SHADERPACK_HEADER_) return SHADERPACK_TRUNCATED;
    const uint32_t version = ShaderPack_Word_(bytes + 8), file_size = ShaderPack_Word_(bytes + 12);
    const uint64_t count = ShaderPack_Word_(bytes + 16), index = ShaderPack_Word_(bytes + 20);
    if (version > 1) return SHADERPACK_NEWER_VERSION;
    if (!ShaderPack_Intact_(bytes, 28, bytes + 28)) return SHADERPACK_CORRUPT;
    if (size < file_size) return SHADERPACK_TRUNCATED;
    if (size > file_size || version == 0 || ShaderPack_Word_(bytes + 24) != 0) return SHADERPACK_CORRUPT;
    if (index < SHADERPACK_HEADER_ || index + count * SHADERPACK_ENTRY_ != file_size) return SHADERPACK_CORRUPT;
    pack->data = bytes;
    pack->count = ShaderPack_Word_(bytes + 16);
    pack->index_ = ShaderPack_Word_(bytes + 20);
    return SHADERPACK_OK;
}

/* The shaders from 0 to `count` - 1 are sorted by name and variant. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_At(const ShaderPack *pack, uint32_t position, ShaderPack_Shader *shader)
{
    memset(shader, 0, sizeof *shader);
    if (position >= pack->count) return SHADERPACK_NOT_FOUND;
    const uint8_t *entry = ShaderPack_Entry_(pack, position, shader);
    const uint8_t *record = entry ? ShaderPack_Blob_(pack, entry + 24) : SHADERPACK_NULL;
    if (!record || ShaderPack_Word_(entry + 28) < SHADERPACK_RECORD_) return SHADERPACK_CORRUPT;
    const uint32_t stage = ShaderPack_Word_(record), output_count = ShaderPack_Word_(record + 64);
    if (stage > 2 || output_count > 64) return SHADERPACK_CORRUPT;
    if (ShaderPack_Word_(entry + 28) != SHADERPACK_RECORD_ + output_count * SHADERPACK_OUTPUT_) return SHADERPACK_CORRUPT;
    shader->metadata = ShaderPack_Text_(pack, record + 40);
    if (!shader->metadata) return SHADERPACK_CORRUPT;
    shader->stage = SHADERPACK_CAST(ShaderPack_Stage, stage);
    shader->samplers = ShaderPack_Word_(record + 4);
    shader->storage_textures = ShaderPack_Word_(record + 8);
    shader->storage_buffers = ShaderPack_Word_(record + 12);
    shader->uniform_buffers = ShaderPack_Word_(record + 16);
    shader->readwrite_storage_textures = ShaderPack_Word_(record + 20);
    shader->readwrite_storage_buffers = ShaderPack_Word_(record + 24);
    for (int axis = 0; axis < 3; axis++) shader->thread_count[axis] = ShaderPack_Word_(record + 28 + 4 * axis);
    shader->outputs_ = record + SHADERPACK_RECORD_;
    shader->output_count_ = output_count;
    return SHADERPACK_OK;
}

/* `variant` is null, or lists the defined macros in any order: "LIGHTS=4,FOG=1". True is 1, and a false one is left out. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_Find(const ShaderPack *pack, const char *name, const char *variant, ShaderPack_Shader *shader)
{
    memset(shader, 0, sizeof *shader);
    for (uint32_t low = 0, high = name ? pack->count : 0; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        ShaderPack_Shader probe;
        if (!ShaderPack_Entry_(pack, middle, &probe)) return SHADERPACK_CORRUPT;
        int order = strcmp(probe.name, name);
        if (order == 0) order = ShaderPack_CompareKey_(probe.variant, variant ? variant : "");
        if (order == 0) return ShaderPack_At(pack, middle, shader);
        if (order < 0) low = middle + 1;
        else high = middle;
    }
    return SHADERPACK_NOT_FOUND;
}

static SHADERPACK_INLINE ShaderPack_Result ShaderPack_Output_(const ShaderPack *pack, const ShaderPack_Shader *shader, const char *target, const uint8_t **output)
{
    for (uint32_t position = 0; target && position < shader->output_count_; position++) {
        *output = shader->outputs_ + position * SHADERPACK_OUTPUT_;
        const char *name = ShaderPack_Text_(pack, *output);
        if (!name) return SHADERPACK_CORRUPT;
        if (strcmp(name, target) == 0) return SHADERPACK_OK;
    }
    return SHADERPACK_NOT_FOUND;
}

/* `target` is "spirv", "dxil", "msl" or another target's name. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_GetCode(const ShaderPack *pack, const ShaderPack_Shader *shader, const char *target, ShaderPack_Code *code)
{
    const uint8_t *output = SHADERPACK_NULL;
    const ShaderPack_Result result = ShaderPack_Output_(pack, shader, target, &output);
    memset(code, 0, sizeof *code);
    if (result != SHADERPACK_OK) return result;
    code->entry_point = ShaderPack_Text_(pack, output + 12);
    code->data = ShaderPack_Blob_(pack, output + 24);
    if (!code->entry_point || !code->data) return SHADERPACK_CORRUPT;
    code->size = ShaderPack_Word_(output + 28);
    return SHADERPACK_OK;
}

#endif

#if !defined(SHADERPACK_NO_SDL) && !defined(SHADERPACK_SDL_H)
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

/* The formats that every shader of the pack has, for SDL_CreateGPUDevice. It is 0 for a damaged pack. */
static SHADERPACK_INLINE SDL_GPUShaderFormat ShaderPack_GetFormats(const ShaderPack *pack)
{
    SDL_GPUShaderFormat common = 0;
    for (uint32_t position = 0; position < pack->count; position++) {
        SDL_GPUShaderFormat formats = 0;
        ShaderPack_Shader shader;
        const uint8_t *output;
        if (ShaderPack_At(pack, position, &shader) != SHADERPACK_OK) return 0;
        for (int at = 0; at < 4; at++) {
            if (ShaderPack_Output_(pack, &shader, ShaderPack_formats_[at].target, &output) == SHADERPACK_OK) formats |= ShaderPack_formats_[at].format;
        }
        common = position == 0 ? formats : common & formats;
    }
    return common;
}

/* Finds the shader's code in a format that the device takes, and returns that format. Else sets SDL's error and returns 0. */
static SHADERPACK_INLINE SDL_GPUShaderFormat ShaderPack_Choose_(SDL_GPUDevice *device, const ShaderPack *pack, const char *name, const char *variant,
                                                                int is_compute, ShaderPack_Shader *shader, ShaderPack_Code *code)
{
    const char *fault = "the pack has it in no format that the device takes";
    const SDL_GPUShaderFormat taken = device ? SDL_GetGPUShaderFormats(device) : 0;
    ShaderPack_Result result = ShaderPack_Find(pack, name, variant, shader);
    memset(code, 0, sizeof *code);
    if (!device) {
        fault = "the device is null";
    } else if (result != SHADERPACK_OK) {
        fault = ShaderPack_Describe(result);
    } else if (strstr(shader->metadata, "\"convention\":")) {
        fault = "it is in the native convention, and not in SDL's";
    } else if (is_compute != (shader->stage == SHADERPACK_COMPUTE)) {
        fault = is_compute ? "it is not a compute shader" : "it is a compute shader";
    } else {
        for (int at = 0; at < 4 && result != SHADERPACK_CORRUPT; at++) {
            if (!(taken & ShaderPack_formats_[at].format)) continue;
            result = ShaderPack_GetCode(pack, shader, ShaderPack_formats_[at].target, code);
            if (result == SHADERPACK_OK) return ShaderPack_formats_[at].format;
        }
        if (result == SHADERPACK_CORRUPT) fault = ShaderPack_Describe(result);
    }
    SDL_SetError("Cannot create %s [%s]: %s", name ? name : "(null)", variant ? variant : "", fault);
    return 0;
}

/* A vertex or fragment shader, in the format that the device takes. On failure it is null: call SDL_GetError. */
static SHADERPACK_INLINE SDL_GPUShader *ShaderPack_CreateShader(SDL_GPUDevice *device, const ShaderPack *pack, const char *name, const char *variant)
{
    ShaderPack_Shader shader;
    ShaderPack_Code code;
    SDL_GPUShaderCreateInfo info;
    memset(&info, 0, sizeof info);
    info.format = ShaderPack_Choose_(device, pack, name, variant, 0, &shader, &code);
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
static SHADERPACK_INLINE SDL_GPUComputePipeline *ShaderPack_CreateComputePipeline(SDL_GPUDevice *device, const ShaderPack *pack, const char *name, const char *variant)
{
    ShaderPack_Shader shader;
    ShaderPack_Code code;
    SDL_GPUComputePipelineCreateInfo info;
    memset(&info, 0, sizeof info);
    info.format = ShaderPack_Choose_(device, pack, name, variant, 1, &shader, &code);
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

#endif
