/* Decodes DEFLATE (RFC 1951) into the caller's memory, with under 2 KiB of stack. */
typedef struct ShaderPack_Inflater_ {
    const uint8_t *input;
    uint8_t *output;
    uint64_t bit, bit_count;
    uint32_t written, size;
    int failed;
} ShaderPack_Inflater_;

/* A canonical Huffman code: how many symbols have each length, and the symbols in the order of their codes. */
typedef struct ShaderPack_Huffman_ {
    uint16_t counts[16], symbols[288];
} ShaderPack_Huffman_;

static SHADERPACK_INLINE uint32_t ShaderPack_Bits_(ShaderPack_Inflater_ *it, uint32_t count)
{
    uint32_t value = 0;
    if (it->bit + count > it->bit_count) it->failed = 1;
    for (uint32_t at = 0; at < count && !it->failed; at++, it->bit++) {
        const uint32_t byte = it->input[it->bit / 8];
        value |= (byte >> it->bit % 8 & 1) << at;
    }
    return value;
}

static SHADERPACK_INLINE void ShaderPack_Put_(ShaderPack_Inflater_ *it, uint32_t byte)
{
    if (it->written == it->size) it->failed = 1;
    else it->output[it->written++] = SHADERPACK_CAST(uint8_t, byte);
}

static SHADERPACK_INLINE void ShaderPack_MakeHuffman_(ShaderPack_Inflater_ *it, const uint8_t *lengths, uint32_t count, ShaderPack_Huffman_ *code)
{
    memset(code->counts, 0, sizeof code->counts);
    for (uint32_t length = 1, placed = 0, unused = 2; length < 16; length++) {
        for (uint16_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] != length) continue;
            code->symbols[placed++] = symbol;
            code->counts[length]++;
        }
        if (code->counts[length] > unused) it->failed = 1;
        unused = 2 * (unused - code->counts[length]);
    }
}

static SHADERPACK_INLINE uint32_t ShaderPack_Symbol_(ShaderPack_Inflater_ *it, const ShaderPack_Huffman_ *code)
{
    /* `rank` is the code's place among those of at least this length. */
    for (uint32_t length = 1, rank = 0, shorter = 0; length < 16; length++) {
        rank = 2 * rank + ShaderPack_Bits_(it, 1);
        if (rank < code->counts[length]) return code->symbols[shorter + rank];
        rank -= code->counts[length];
        shorter += code->counts[length];
    }
    it->failed = 1;
    return 0;
}

static SHADERPACK_INLINE void ShaderPack_ReadLengths_(ShaderPack_Inflater_ *it, uint8_t *lengths, uint32_t count, ShaderPack_Huffman_ *code)
{
    static const uint8_t order[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const uint32_t listed = 4 + ShaderPack_Bits_(it, 4);
    for (uint32_t place = 0; place < 19; place++) lengths[order[place]] = SHADERPACK_CAST(uint8_t, ShaderPack_Bits_(it, place < listed ? 3 : 0));
    ShaderPack_MakeHuffman_(it, lengths, 19, code);
    for (uint32_t at = 0, run; at < count && !it->failed; at += run) {
        const uint32_t symbol = ShaderPack_Symbol_(it, code);
        run = symbol < 16 ? 1 : symbol == 18 ? 11 + ShaderPack_Bits_(it, 7) : 3 + ShaderPack_Bits_(it, symbol - 14);
        if (at + run > count || (symbol == 16 && at == 0)) it->failed = 1;
        else memset(lengths + at, symbol < 16 ? SHADERPACK_CAST(int, symbol) : symbol == 16 ? lengths[at - 1] : 0, run);
    }
}

/* A length or distance, less the least one. Each 2^group_bits symbols take one more extra bit. */
static SHADERPACK_INLINE uint32_t ShaderPack_Ranged_(ShaderPack_Inflater_ *it, uint32_t symbol, uint32_t group_bits)
{
    const uint32_t extra = symbol >> group_bits ? (symbol >> group_bits) - 1 : 0;
    return ((symbol - (extra << group_bits)) << extra) + ShaderPack_Bits_(it, extra);
}

static SHADERPACK_INLINE void ShaderPack_InflateCoded_(ShaderPack_Inflater_ *it, int is_fixed)
{
    ShaderPack_Huffman_ literals, distances;
    uint8_t lengths[288 + 32];
    const uint32_t literal_count = is_fixed ? 288 : 257 + ShaderPack_Bits_(it, 5);
    const uint32_t distance_count = is_fixed ? 32 : 1 + ShaderPack_Bits_(it, 5);
    for (int at = 0; at < 288 + 32; at++) lengths[at] = at < 144 ? 8 : at < 256 ? 9 : at < 280 ? 7 : at < 288 ? 8 : 5;
    if (!is_fixed) ShaderPack_ReadLengths_(it, lengths, literal_count + distance_count, &literals);
    ShaderPack_MakeHuffman_(it, lengths, literal_count, &literals);
    ShaderPack_MakeHuffman_(it, lengths + literal_count, distance_count, &distances);
    for (uint32_t symbol; !it->failed && (symbol = ShaderPack_Symbol_(it, &literals)) != 256;) {
        if (symbol < 256) {
            ShaderPack_Put_(it, symbol);
            continue;
        }
        const uint32_t length = symbol == 285 ? 258 : 3 + ShaderPack_Ranged_(it, symbol - 257, 2);
        const uint32_t distance_symbol = ShaderPack_Symbol_(it, &distances);
        const uint32_t distance = 1 + ShaderPack_Ranged_(it, distance_symbol, 1);
        if (symbol > 285 || distance_symbol > 29 || distance > it->written) it->failed = 1;
        for (uint32_t at = 0; at < length && !it->failed; at++) ShaderPack_Put_(it, it->output[it->written - distance]);
    }
}

/* Whether all of the input gives exactly `size` bytes. */
static SHADERPACK_INLINE int ShaderPack_Inflate_(const uint8_t *input, uint64_t input_size, uint8_t *output, uint32_t size)
{
    ShaderPack_Inflater_ it;
    memset(&it, 0, sizeof it);
    it.input = input;
    it.output = output;
    it.bit_count = 8 * input_size;
    it.size = size;
    for (uint32_t is_last = 0; !is_last && !it.failed;) {
        is_last = ShaderPack_Bits_(&it, 1);
        const uint32_t kind = ShaderPack_Bits_(&it, 2);
        if (kind == 3) return 0;
        if (kind != 0) {
            ShaderPack_InflateCoded_(&it, kind == 1);
            continue;
        }
        it.bit = (it.bit + 7) / 8 * 8;
        const uint32_t length = ShaderPack_Bits_(&it, 16);
        if ((length ^ ShaderPack_Bits_(&it, 16)) != 0xffff) return 0;
        for (uint32_t at = 0; at < length && !it.failed; at++) ShaderPack_Put_(&it, ShaderPack_Bits_(&it, 8));
    }
    return !it.failed && it.written == size && (it.bit + 7) / 8 == input_size;
}
