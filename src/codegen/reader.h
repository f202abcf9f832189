/* A reader for the shader packs of shadercross-wasm, for C99, C++11 and later. It allocates nothing and has no global state.
 * Define SHADERPACK_NO_SDL to leave out the functions that need SDL3. This code is under the MIT licence. */
#ifndef SHADERPACK_INLINE
#if defined(__cplusplus) || (defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L)
#define SHADERPACK_INLINE inline
#else
#define SHADERPACK_INLINE __inline
#endif
#endif

#ifndef SHADERPACK_READER_H
#define SHADERPACK_READER_H
/* Undefined where a header of version 0.1 came first, whose reader is then the one in use. */
#define SHADERPACK_FORMAT_VERSION 2

/* The linkage of the public functions. */
#ifndef SHADERPACK_API
#define SHADERPACK_API static SHADERPACK_INLINE
#endif

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
#define SHADERPACK_CAST(type, value) static_cast<type>(value)
#define SHADERPACK_NULL nullptr
#define SHADERPACK_BOOL bool
#else
#define SHADERPACK_CAST(type, value) ((type)(value))
#define SHADERPACK_NULL NULL
#define SHADERPACK_BOOL _Bool
#endif

#if defined(__cplusplus)
#define SHADERPACK_ASSERT(condition) static_assert(condition, #condition)
#define SHADERPACK_ALIGNED alignas(16)
#elif defined(__STDC_VERSION__) && __STDC_VERSION__ >= 201112L
#define SHADERPACK_ASSERT(condition) _Static_assert(condition, #condition)
#define SHADERPACK_ALIGNED _Alignas(16)
#else /* C99, and MSVC's default mode */
#define SHADERPACK_ASSERT(condition) extern char ShaderPack_assertion_[(condition) ? 1 : -1]
#ifdef _MSC_VER
#define SHADERPACK_ALIGNED __declspec(align(16))
#else
#define SHADERPACK_ALIGNED __attribute__((aligned(16)))
#endif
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

/* Only ids and packs of format version 2 give these. They are macros, so that a switch over the enumerators stays complete. */
#define SHADERPACK_OTHER_INTERFACE SHADERPACK_CAST(ShaderPack_Result, 6)
#define SHADERPACK_NEEDS_BUFFER SHADERPACK_CAST(ShaderPack_Result, 7)
#define SHADERPACK_NATIVE_STAGE SHADERPACK_CAST(ShaderPack_Stage, 3)

/* It points into the bytes that it was opened on, as does all that is read from it. */
typedef struct ShaderPack {
    const uint8_t *data;
    uint32_t count; /* of shaders; each variant counts */
    uint32_t index_;
    uint32_t buffer_size; /* what ShaderPack_SetBuffer needs; 0 unless the pack is compressed */
    uint32_t version_;
    uint8_t *buffer_;
} ShaderPack;

typedef struct ShaderPack_Shader {
    const char *name;
    const char *variant;  /* such as "FOG=1,LIGHTS=4", or "" */
    const char *metadata; /* JSON; stripped where the pack is compressed: see ShaderPack_GetMetadata */
    ShaderPack_Stage stage;
    uint32_t samplers, storage_textures, storage_buffers, uniform_buffers;
    uint32_t readwrite_storage_textures, readwrite_storage_buffers, thread_count[3]; /* 0 where the stage has none */
    const uint8_t *outputs_;
    uint32_t output_count_;
    uint32_t interface_hash; /* 0 in a pack of version 0.1 */
    const char *stage_name;  /* as in the metadata, such as "geometry" */
} ShaderPack_Shader;

/* A shader as a program was built with it. A hash of 0 takes any interface. */
typedef struct ShaderPack_Id {
    const char *name;
    const char *variant;
    uint32_t interface_hash;
} ShaderPack_Id;

typedef struct ShaderPack_Code {
    const uint8_t *data; /* followed by a zero, which `size` does not count */
    size_t size;
    const char *entry_point;
} ShaderPack_Code;

/* Names that end in an underscore are private. */
enum { SHADERPACK_HEADER_ = 32, SHADERPACK_ENTRY_ = 40, SHADERPACK_RECORD_ = 68, SHADERPACK_OUTPUT_ = 52, SHADERPACK_COMPRESSED_ = 2 };

#include "reader-inflate.h"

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

/* How many pairs of `variant` are not in `key`, or UINT32_MAX if one of them is other than NAME=0. */
static SHADERPACK_INLINE uint32_t ShaderPack_ZerosLeftOut_(const char *key, const char *variant)
{
    uint32_t zeros = 0;
    for (const char *pair = variant + strspn(variant, ", "); *pair; pair += strspn(pair, ", ")) {
        const size_t length = ShaderPack_PairLength_(pair);
        const char *held = key + strspn(key, ", ");
        while (*held && (ShaderPack_PairLength_(held) != length || memcmp(held, pair, length) != 0)) {
            held += ShaderPack_PairLength_(held);
            held += strspn(held, ", ");
        }
        if (!*held && (strcspn(pair, "=") + 2 != length || pair[length - 1] != '0')) return UINT32_MAX;
        if (!*held) zeros++;
        pair += length;
    }
    return zeros;
}

/* Sets `position` to the first shader that is not before the wanted one, and says whether that is it. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_Search_(const ShaderPack *pack, const char *name, const char *variant, uint32_t *position)
{
    *position = 0;
    for (uint32_t high = pack->count; *position < high;) {
        const uint32_t middle = *position + (high - *position) / 2;
        ShaderPack_Shader probe;
        if (!ShaderPack_Entry_(pack, middle, &probe)) return SHADERPACK_CORRUPT;
        int order = strcmp(probe.name, name);
        if (order == 0) order = ShaderPack_CompareKey_(probe.variant, variant);
        if (order == 0) *position = middle;
        if (order == 0) return SHADERPACK_OK;
        if (order < 0) *position = middle + 1;
        else high = middle;
    }
    return SHADERPACK_NOT_FOUND;
}

static SHADERPACK_INLINE int ShaderPack_HasName_(const ShaderPack *pack, uint32_t position, const char *name, ShaderPack_Shader *shader)
{
    return position < pack->count && ShaderPack_Entry_(pack, position, shader) && strcmp(shader->name, name) == 0;
}

/* Finds the variant that lacks the fewest of the wanted pairs, all of which have the value 0. */
static SHADERPACK_INLINE ShaderPack_Result ShaderPack_SearchWithoutZeros_(const ShaderPack *pack, const char *name, const char *variant, uint32_t *best)
{
    uint32_t position, fewest = UINT32_MAX;
    if (ShaderPack_Search_(pack, name, "", &position) == SHADERPACK_CORRUPT) return SHADERPACK_CORRUPT;
    for (; position < pack->count; position++) {
        ShaderPack_Shader probe;
        if (!ShaderPack_Entry_(pack, position, &probe)) return SHADERPACK_CORRUPT;
        if (strcmp(probe.name, name) != 0) break;
        const uint32_t zeros = ShaderPack_ZerosLeftOut_(probe.variant, variant);
        if (zeros >= fewest || ShaderPack_ZerosLeftOut_(variant, probe.variant) != 0) continue;
        fewest = zeros;
        *best = position;
    }
    return fewest == UINT32_MAX ? SHADERPACK_NOT_FOUND : SHADERPACK_OK;
}

static SHADERPACK_INLINE uint32_t ShaderPack_InterfaceHash_(const char *metadata)
{
    static const char start[] = "{\"interfaceHash\":";
    uint32_t hash = 0;
    if (strncmp(metadata, start, sizeof start - 1) != 0) return 0;
    for (const char *at = metadata + sizeof start - 1; *at >= '0' && *at <= '9'; at++) hash = 10 * hash + SHADERPACK_CAST(uint32_t, *at - '0');
    return hash;
}

SHADERPACK_API const char *ShaderPack_Describe(ShaderPack_Result result)
{
    return result == SHADERPACK_OK              ? "no error"
           : result == SHADERPACK_NOT_FOUND     ? "it is not in the shader pack"
           : result == SHADERPACK_NOT_A_PACK    ? "this is not a shader pack"
           : result == SHADERPACK_TRUNCATED     ? "the shader pack is truncated"
           : result == SHADERPACK_NEWER_VERSION ? "the shader pack is newer than this reader: generate the header again"
           : result == SHADERPACK_OTHER_INTERFACE ? "its interface is not the one that this program was built with: build the program again"
           : result == SHADERPACK_NEEDS_BUFFER  ? "the shader pack is compressed: give it a buffer with ShaderPack_SetBuffer"
                                                : "the shader pack is corrupt";
}

/* Checks the header alone. `data` must outlive the pack, and be aligned to 4 bytes for Vulkan, as malloc's memory is.
 * After a failure the pack is empty. */
SHADERPACK_API ShaderPack_Result ShaderPack_Open(ShaderPack *pack, const void *data, size_t size)
{
    const uint8_t *bytes = SHADERPACK_CAST(const uint8_t *, data);
    memset(pack, 0, sizeof *pack);
    if (!bytes || memcmp(bytes, "\x89SXP\r\n\x1a\n", size < 8 ? size : 8) != 0) return SHADERPACK_NOT_A_PACK;
    if (size < SHADERPACK_HEADER_) return SHADERPACK_TRUNCATED;
    const uint32_t version = ShaderPack_Word_(bytes + 8), file_size = ShaderPack_Word_(bytes + 12);
    const uint64_t count = ShaderPack_Word_(bytes + 16), index = ShaderPack_Word_(bytes + 20);
    if (version > SHADERPACK_FORMAT_VERSION) return SHADERPACK_NEWER_VERSION;
    if (!ShaderPack_Intact_(bytes, 28, bytes + 28)) return SHADERPACK_CORRUPT;
    if (size < file_size) return SHADERPACK_TRUNCATED;
    if (size > file_size || version == 0 || (version == 1 && ShaderPack_Word_(bytes + 24) != 0)) return SHADERPACK_CORRUPT;
    if (index < SHADERPACK_HEADER_ || index + count * SHADERPACK_ENTRY_ != file_size) return SHADERPACK_CORRUPT;
    pack->data = bytes;
    pack->count = ShaderPack_Word_(bytes + 16);
    pack->index_ = ShaderPack_Word_(bytes + 20);
    pack->buffer_size = ShaderPack_Word_(bytes + 24);
    pack->version_ = version;
    return SHADERPACK_OK;
}

/* Gives a compressed pack `buffer_size` bytes to unpack into, aligned as the pack's are. They hold the last code or metadata that was
 * asked for, so each thread needs its own copy of the ShaderPack, with its own buffer. */
SHADERPACK_API ShaderPack_Result ShaderPack_SetBuffer(ShaderPack *pack, void *buffer, size_t size)
{
    pack->buffer_ = size < pack->buffer_size ? SHADERPACK_NULL : SHADERPACK_CAST(uint8_t *, buffer);
    return pack->buffer_ || pack->buffer_size == 0 ? SHADERPACK_OK : SHADERPACK_NEEDS_BUFFER;
}

/* The shaders from 0 to `count` - 1 are sorted by name and variant. */
SHADERPACK_API ShaderPack_Result ShaderPack_At(const ShaderPack *pack, uint32_t position, ShaderPack_Shader *shader)
{
    static const char *const stages[15] = {
        "vertex", "fragment", "compute", "tessellationControl", "tessellationEvaluation", "geometry", "task", "mesh",
        "rayGeneration", "intersection", "anyHit", "closestHit", "miss", "callable", "library",
    };
    memset(shader, 0, sizeof *shader);
    if (position >= pack->count) return SHADERPACK_NOT_FOUND;
    const uint8_t *entry = ShaderPack_Entry_(pack, position, shader);
    const uint8_t *record = entry ? ShaderPack_Blob_(pack, entry + 24) : SHADERPACK_NULL;
    if (!record || ShaderPack_Word_(entry + 28) < SHADERPACK_RECORD_) return SHADERPACK_CORRUPT;
    const uint32_t stage = ShaderPack_Word_(record), output_count = ShaderPack_Word_(record + 64);
    if (stage > (pack->version_ > 1 ? 14u : 2u) || output_count > 64) return SHADERPACK_CORRUPT;
    if (ShaderPack_Word_(entry + 28) != SHADERPACK_RECORD_ + output_count * SHADERPACK_OUTPUT_) return SHADERPACK_CORRUPT;
    shader->metadata = ShaderPack_Text_(pack, record + 40);
    if (!shader->metadata) return SHADERPACK_CORRUPT;
    shader->stage = stage > 2 ? SHADERPACK_NATIVE_STAGE : SHADERPACK_CAST(ShaderPack_Stage, stage);
    shader->stage_name = stages[stage];
    shader->interface_hash = ShaderPack_InterfaceHash_(shader->metadata);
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

/* `variant` is null, or lists the defined macros in any order: "LIGHTS=4,FOG=1". True is 1. False is left out, or is 0. */
SHADERPACK_API ShaderPack_Result ShaderPack_Find(const ShaderPack *pack, const char *name, const char *variant, ShaderPack_Shader *shader)
{
    memset(shader, 0, sizeof *shader);
    uint32_t position = 0;
    ShaderPack_Result result = name ? ShaderPack_Search_(pack, name, variant ? variant : "", &position) : SHADERPACK_NOT_FOUND;
    if (result == SHADERPACK_NOT_FOUND && name && variant && strstr(variant, "=0")) result = ShaderPack_SearchWithoutZeros_(pack, name, variant, &position);
    return result == SHADERPACK_OK ? ShaderPack_At(pack, position, shader) : result;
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

/* `target` is "spirv", "dxil", "msl" or another target's name. Where the pack is compressed, the code is in the buffer. */
SHADERPACK_API ShaderPack_Result ShaderPack_GetCode(const ShaderPack *pack, const ShaderPack_Shader *shader, const char *target, ShaderPack_Code *code)
{
    const uint8_t *output = SHADERPACK_NULL;
    const ShaderPack_Result result = ShaderPack_Output_(pack, shader, target, &output);
    memset(code, 0, sizeof *code);
    if (result != SHADERPACK_OK) return result;
    const char *entry_point = ShaderPack_Text_(pack, output + 12);
    const uint8_t *data = ShaderPack_Blob_(pack, output + 24);
    const uint32_t stored_size = ShaderPack_Word_(output + 28), flags = ShaderPack_Word_(output + 48);
    uint32_t size = stored_size;
    if (!entry_point || !data || flags > (pack->version_ > 1 ? 3u : 1u)) return SHADERPACK_CORRUPT;
    if (flags & SHADERPACK_COMPRESSED_) {
        size = ShaderPack_Word_(data);
        if (stored_size <= 4 || size >= pack->buffer_size) return SHADERPACK_CORRUPT;
        if (!pack->buffer_) return SHADERPACK_NEEDS_BUFFER;
        if (!ShaderPack_Inflate_(data + 4, stored_size - 4, pack->buffer_, size)) return SHADERPACK_CORRUPT;
        pack->buffer_[size] = 0;
        data = pack->buffer_;
    }
    code->data = data;
    code->size = size;
    code->entry_point = entry_point;
    return SHADERPACK_OK;
}

/* The whole metadata as JSON. Where the pack is compressed, it is in the buffer. */
SHADERPACK_API ShaderPack_Result ShaderPack_GetMetadata(const ShaderPack *pack, const ShaderPack_Shader *shader, const char **json)
{
    ShaderPack_Code code;
    const ShaderPack_Result result = ShaderPack_GetCode(pack, shader, "metadata", &code);
    const void *text = code.data;
    *json = result == SHADERPACK_NOT_FOUND ? shader->metadata : SHADERPACK_CAST(const char *, text);
    return *json ? SHADERPACK_OK : result;
}

#include "reader-ids.h"

#endif

#include "reader-sdl.h"
