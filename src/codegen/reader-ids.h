/* Appends as much as fits. A text that is cut short ends in three dots. */
static SHADERPACK_INLINE void ShaderPack_Append_(char *text, size_t size, const char *more)
{
    size_t length = strlen(text);
    while (*more && length + 1 < size) text[length++] = *more++;
    text[length] = 0;
    if (*more && length >= 3) memset(text + length - 3, '.', 3);
}

/* The variants of `name`, or if it has none, the names of all shaders. */
static SHADERPACK_INLINE void ShaderPack_AppendContents_(const ShaderPack *pack, const char *name, char *text, size_t size)
{
    ShaderPack_Shader shader;
    uint32_t position = 0;
    const char *previous = SHADERPACK_NULL;
    const int is_known = name && ShaderPack_Search_(pack, name, "", &position) != SHADERPACK_CORRUPT && ShaderPack_HasName_(pack, position, name, &shader);
    for (position = is_known ? position : 0; position < pack->count && strlen(text) + 1 < size; position++) {
        if (!ShaderPack_Entry_(pack, position, &shader) || (is_known && strcmp(shader.name, name) != 0)) return;
        if (!is_known && previous && strcmp(shader.name, previous) == 0) continue;
        ShaderPack_Append_(text, size, previous ? ", " : ", which has ");
        ShaderPack_Append_(text, size, is_known ? "[" : "");
        ShaderPack_Append_(text, size, is_known ? shader.variant : shader.name);
        ShaderPack_Append_(text, size, is_known ? "]" : "");
        previous = shader.name;
    }
}

/* Writes a message that names the shader into `text`, and returns that. After a miss it lists what the pack has. */
SHADERPACK_API const char *ShaderPack_Explain(const ShaderPack *pack, const char *name, const char *variant, ShaderPack_Result result, char *text, size_t size)
{
    ShaderPack_Shader shader;
    if (!text || size == 0) return "";
    const int lacks_hash = result == SHADERPACK_OTHER_INTERFACE && ShaderPack_Find(pack, name, variant, &shader) == SHADERPACK_OK && !shader.interface_hash;
    text[0] = 0;
    ShaderPack_Append_(text, size, name ? name : "(null)");
    ShaderPack_Append_(text, size, " [");
    ShaderPack_Append_(text, size, variant ? variant : "");
    ShaderPack_Append_(text, size, "]: ");
    ShaderPack_Append_(text, size, lacks_hash ? "the shader pack has no hash of its interface: build the pack again" : ShaderPack_Describe(result));
    if (result == SHADERPACK_NOT_FOUND) ShaderPack_AppendContents_(pack, name, text, size);
    return text;
}

/* ShaderPack_Find, but SHADERPACK_OTHER_INTERFACE if the shader's hash is not the id's. */
SHADERPACK_API ShaderPack_Result ShaderPack_FindId(const ShaderPack *pack, const ShaderPack_Id *id, ShaderPack_Shader *shader)
{
    const ShaderPack_Result result = ShaderPack_Find(pack, id->name, id->variant, shader);
    return result == SHADERPACK_OK && id->interface_hash && id->interface_hash != shader->interface_hash ? SHADERPACK_OTHER_INTERFACE : result;
}

/* Whether the pack has all of these shaders. If not, `message` says why, unless it is null. */
SHADERPACK_API ShaderPack_Result ShaderPack_CheckIds(const ShaderPack *pack, const ShaderPack_Id *ids, size_t count, char *message, size_t size)
{
    if (message && size > 0) message[0] = 0;
    for (size_t at = 0; at < count; at++) {
        ShaderPack_Shader shader;
        const ShaderPack_Result result = ShaderPack_FindId(pack, ids + at, &shader);
        if (result == SHADERPACK_OK) continue;
        ShaderPack_Explain(pack, ids[at].name, ids[at].variant, result, message, size);
        return result;
    }
    return SHADERPACK_OK;
}
