/* The functions that need no device, on real SDL3, from many threads with 512 kB stacks. It writes headers in the working folder. */
#include "check.h"

typedef void *(*FromHlsl)(const SDL_ShaderCross_HLSL_Info *, size_t *);
typedef void *(*FromSpirv)(const SDL_ShaderCross_SPIRV_Info *, size_t *);

static const SDL_ShaderCross_HLSL_Info fragment = {.source = FRAGMENT_SOURCE, .entrypoint = "main", .shader_stage = FRAGMENT};
static const ShaderCross_Shader fragment_in_batch = {.name = "a.frag", .source = FRAGMENT_SOURCE};
static SDL_AtomicInt warnings;

/* SDL_free fails on what did not come from these. */
static void *shifted(char *block) { return block ? block + 16 : NULL; }
static void *own_malloc(size_t size) { return shifted(malloc(size + 16)); }
static void *own_calloc(size_t count, size_t size) { return shifted(calloc(1, count * size + 16)); }
static void *own_realloc(void *block, size_t size) { return shifted(realloc(block ? (char *)block - 16 : NULL, size + 16)); }
static void own_free(void *block) { free((char *)block - 16); }

static void count_warnings(void *unused, int category, SDL_LogPriority priority, const char *message)
{
    (void)unused, (void)category;
    if (priority == SDL_LOG_PRIORITY_WARN && strstr(message, "shader.hlsl:1:") && strstr(message, "[implicit-truncation]")) SDL_AddAtomicInt(&warnings, 1);
}

static void *msl_from_spirv(const SDL_ShaderCross_SPIRV_Info *info, size_t *size)
{
    char *text = SDL_ShaderCross_TranspileMSLFromSPIRV(info);
    *size = text ? strlen(text) : 0;
    return text;
}

static void *hlsl_from_spirv(const SDL_ShaderCross_SPIRV_Info *info, size_t *size)
{
    char *text = SDL_ShaderCross_TranspileHLSLFromSPIRV(info);
    *size = text ? strlen(text) : 0;
    return text;
}

static void check_hlsl(FromHlsl compile, SDL_ShaderCross_HLSL_Info info, ShaderCross_Shader shader, const char *target, const char *more)
{
    size_t size;
    void *code = compile(&info, &size);
    CHECK(is_code_of(code, size, shader, target, more));
    SDL_free(code);
}

static void check_spirv(FromSpirv compile, SDL_ShaderCross_SPIRV_Info info, const char *target, const char *more)
{
    size_t size;
    void *code = compile(&info, &size);
    CHECK(is_code_of(code, size, (ShaderCross_Shader){.source = info.bytecode, .size = info.bytecode_size}, target, more));
    SDL_free(code);
}

static void targets(void)
{
    check_hlsl(SDL_ShaderCross_CompileSPIRVFromHLSL, fragment, fragment_in_batch, "spirv", "");
    check_hlsl(SDL_ShaderCross_CompileDXILFromHLSL, fragment, fragment_in_batch, "dxil", "");
    check_hlsl(SDL_ShaderCross_CompileDXBCFromHLSL, fragment, fragment_in_batch, "dxbc", "");
    const SDL_ShaderCross_SPIRV_Info info = spirv_of(FRAGMENT_SOURCE, FRAGMENT);
    check_spirv(SDL_ShaderCross_CompileDXILFromSPIRV, info, "dxil", "");
    check_spirv(SDL_ShaderCross_CompileDXBCFromSPIRV, info, "dxbc", "");
    check_spirv(msl_from_spirv, info, "msl", "");
    check_spirv(hlsl_from_spirv, info, "hlsl", "");
    free_spirv(info);
}

static void properties(void)
{
    const SDL_PropertiesID props = SDL_CreateProperties();
    SDL_ShaderCross_SPIRV_Info spirv = spirv_of(FRAGMENT_SOURCE, FRAGMENT);
    spirv.props = props;
    SDL_SetBooleanProperty(props, SDL_SHADERCROSS_PROP_SPIRV_PSSL_COMPATIBILITY_BOOLEAN, true);
    check_spirv(hlsl_from_spirv, spirv, "hlsl", ", \"pssl\": true");
    SDL_SetStringProperty(props, SDL_SHADERCROSS_PROP_SPIRV_MSL_VERSION_STRING, "3.1.0");
    check_spirv(msl_from_spirv, spirv, "msl", ", \"mslVersion\": \"3.1\"");
    SDL_SetStringProperty(props, SDL_SHADERCROSS_PROP_SPIRV_MSL_VERSION_STRING, "new");
    REFUSED(SDL_ShaderCross_TranspileMSLFromSPIRV(&spirv), "mslVersion");
    free_spirv(spirv);

    SDL_ShaderCross_HLSL_Info info = {.source = "Texture2D unused : register(t0, space2); float4 main() : SV_Target { return 1; }", .entrypoint = "main", .shader_stage = FRAGMENT, .props = props};
    const ShaderCross_Shader shader = {.name = "fx/b.frag", .source = info.source};
    SDL_SetBooleanProperty(props, SDL_SHADERCROSS_PROP_SHADER_CULL_UNUSED_BINDINGS_BOOLEAN, true);
    check_hlsl(SDL_ShaderCross_CompileSPIRVFromHLSL, info, shader, "spirv", ", \"cullUnusedBindings\": true");
    SDL_SetBooleanProperty(props, SDL_SHADERCROSS_PROP_SHADER_CULL_UNUSED_BINDINGS_BOOLEAN, false);
    SDL_SetBooleanProperty(props, SDL_SHADERCROSS_PROP_SHADER_DEBUG_ENABLE_BOOLEAN, true);
    SDL_SetStringProperty(props, SDL_SHADERCROSS_PROP_SHADER_DEBUG_NAME_STRING, "fx/b.frag");
    check_hlsl(SDL_ShaderCross_CompileSPIRVFromHLSL, info, shader, "spirv", ", \"debug\": true, \"debugName\": \"fx/b.frag\"");

    /* Beside the debug name, in include_dir, and in the working folder. */
    SDL_SetBooleanProperty(props, SDL_SHADERCROSS_PROP_SHADER_DEBUG_ENABLE_BOOLEAN, false);
    info.source = "#include \"near.h\"\n#include \"listed.h\"\n#include \"here.h\"\nfloat4 paint() : SV_Target { return NEAR + LISTED + HERE + ONE + TWO(4); }";
    info.entrypoint = "paint";
    info.include_dir = "listed";
    info.defines = (SDL_ShaderCross_HLSL_Define[]){{"ONE", NULL}, {"TWO(x)", "2 * x"}, {NULL, NULL}};
    check_hlsl(SDL_ShaderCross_CompileSPIRVFromHLSL, info, (ShaderCross_Shader){.name = "a.frag", .source = "float4 paint() : SV_Target { return 79; }"}, "spirv", ", \"entryPoint\": \"paint\", \"debugName\": \"fx/b.frag\"");
    SDL_DestroyProperties(props);
}

static bool is_variable(SDL_ShaderCross_IOVarMetadata it, const char *name, Uint32 location, SDL_ShaderCross_IOVarType type, Uint32 size)
{
    return strcmp(it.name, name) == 0 && it.location == location && it.vector_type == type && it.vector_size == size;
}

static void reflection(void)
{
    const SDL_ShaderCross_SPIRV_Info drawing = spirv_of(FRAGMENT_SOURCE, FRAGMENT), computing = spirv_of(COMPUTE_SOURCE, COMPUTE);
    SDL_ShaderCross_GraphicsShaderMetadata *graphics = SDL_ShaderCross_ReflectGraphicsSPIRV(drawing.bytecode, drawing.bytecode_size, 0);
    CHECK(graphics && memcmp(&graphics->resource_info, (Uint32[]){1, 2, 3, 4}, sizeof graphics->resource_info) == 0);
    CHECK(graphics->num_inputs == 2 && graphics->num_outputs == 2);
    CHECK(is_variable(graphics->inputs[0], "in.var.TEXCOORD0", 0, SDL_SHADERCROSS_IOVAR_TYPE_FLOAT32, 2));
    CHECK(is_variable(graphics->inputs[1], "in.var.TEXCOORD1", 1, SDL_SHADERCROSS_IOVAR_TYPE_UINT32, 3));
    CHECK(is_variable(graphics->outputs[0], "out.var.SV_Target0", 0, SDL_SHADERCROSS_IOVAR_TYPE_FLOAT32, 4));
    CHECK(is_variable(graphics->outputs[1], "out.var.SV_Target1", 1, SDL_SHADERCROSS_IOVAR_TYPE_INT32, 1));
    SDL_ShaderCross_ComputePipelineMetadata *compute = SDL_ShaderCross_ReflectComputeSPIRV(computing.bytecode, computing.bytecode_size, 0);
    CHECK(compute && memcmp(compute, (Uint32[]){1, 2, 3, 5, 6, 4, 7, 8, 9}, sizeof *compute) == 0);
    REFUSED(SDL_ShaderCross_ReflectComputeSPIRV(drawing.bytecode, drawing.bytecode_size, 0), "no compute entry point");
    REFUSED(SDL_ShaderCross_ReflectGraphicsSPIRV(drawing.bytecode, 22, 0), "[invalid-spirv]");
    REFUSED(SDL_ShaderCross_ReflectGraphicsSPIRV(NULL, 20, 0), "bytecode is null");
    SDL_free(graphics), SDL_free(compute), free_spirv(drawing), free_spirv(computing);
}

static void faults(int thread)
{
    size_t size = 1;
    char source[2048], words[64];
    SDL_ShaderCross_HLSL_Info info = {.source = source, .entrypoint = "main", .shader_stage = FRAGMENT};
    snprintf(source, sizeof source, "float4 main() : SV_Target {\n return 1 %%name%d; }", thread);
    snprintf(words, sizeof words, "return 1 %%name%d;", thread);
    REFUSED(SDL_ShaderCross_CompileDXILFromHLSL(&info, &size), words);
    CHECK(size == 0 && strstr(SDL_GetError(), "shader.hlsl:2:12: error:"));

    free_spirv(spirv_of("float2 main(float4 v : V) : SV_Target { return v; }", FRAGMENT));
    strcpy(source, "float4 main(float4 v : V) : SV_Target { return ");
    for (int depth = 0; depth < 2 * 250; depth++) strcat(source, depth < 250 ? "(v+" : depth == 250 ? "v)" : ")");
    free_spirv(spirv_of(strcat(source, "; }"), FRAGMENT));

    REFUSED(SDL_ShaderCross_CompileSPIRVFromHLSL(NULL, &size), "info is null");
    REFUSED(SDL_ShaderCross_CompileSPIRVFromHLSL(&fragment, NULL), "size is null");
    REFUSED(SDL_ShaderCross_CompileDXBCFromHLSL(&(SDL_ShaderCross_HLSL_Info){.entrypoint = "main"}, &size), "source is null");
    REFUSED(SDL_ShaderCross_CompileDXBCFromHLSL(&(SDL_ShaderCross_HLSL_Info){.source = ""}, &size), "entrypoint is null");
    info.entrypoint = "\xff";
    REFUSED(SDL_ShaderCross_CompileSPIRVFromHLSL(&info, &size), "entrypoint is not UTF-8");
    info.entrypoint = "main", info.shader_stage = (SDL_ShaderCross_ShaderStage)3;
    REFUSED(SDL_ShaderCross_CompileSPIRVFromHLSL(&info, &size), "shader_stage is 3");
    REFUSED(SDL_ShaderCross_TranspileMSLFromSPIRV(NULL), "info is null");
    SDL_ShaderCross_SPIRV_Info text = {.bytecode = (const Uint8 *)FRAGMENT_SOURCE, .bytecode_size = sizeof FRAGMENT_SOURCE - 1, .entrypoint = "main", .shader_stage = FRAGMENT};
    REFUSED(SDL_ShaderCross_CompileDXILFromSPIRV(&text, &size), "not SPIR-V");

    CHECK(!ShaderCross_CompileAll(NULL) && !ShaderCross_GetResult(NULL, 0) && !ShaderCross_GetOutput(NULL, "spirv"));
    CHECK(!ShaderCross_CompileAll(&(ShaderCross_Batch){.shader_count = 1}) && !ShaderCross_CompileAll(&(ShaderCross_Batch){.include_count = 1}));
    CHECK(!ShaderCross_CompileAll(&(ShaderCross_Batch){.includes = &(ShaderCross_Include){.path = "a.h"}, .include_count = 1}));
    ShaderCross_FreeResults(NULL);
}

static int everything(void *thread)
{
    targets();
    properties();
    reflection();
    faults(*(int *)thread);
    return 1;
}

int main(void)
{
    enum { THREADS = 8 };
    CHECK(SDL_SetMemoryFunctions(own_malloc, own_calloc, own_realloc, own_free));
    SDL_SetLogOutputFunction(count_warnings, NULL);
    CHECK(SDL_CreateDirectory("fx") && SDL_CreateDirectory("listed"));
    CHECK(SDL_SaveFile("fx/near.h", "#define NEAR 10", 15) && SDL_SaveFile("listed/listed.h", "#define LISTED 20", 17) && SDL_SaveFile("here.h", "#define HERE 40", 15));

    SDL_Thread *threads[THREADS];
    int numbers[THREADS];
    for (int at = 0; at < THREADS; at++) {
        const SDL_PropertiesID props = SDL_CreateProperties();
        numbers[at] = at;
        SDL_SetPointerProperty(props, SDL_PROP_THREAD_CREATE_ENTRY_FUNCTION_POINTER, (void *)(uintptr_t)everything);
        SDL_SetPointerProperty(props, SDL_PROP_THREAD_CREATE_USERDATA_POINTER, &numbers[at]);
        SDL_SetNumberProperty(props, SDL_PROP_THREAD_CREATE_STACKSIZE_NUMBER, 512 << 10);
        CHECK(threads[at] = SDL_CreateThreadWithProperties(props));
        SDL_DestroyProperties(props);
    }
    CHECK(SDL_ShaderCross_Init());
    const SDL_GPUShaderFormat all = SDL_GPU_SHADERFORMAT_SPIRV | SDL_GPU_SHADERFORMAT_DXIL | SDL_GPU_SHADERFORMAT_DXBC | SDL_GPU_SHADERFORMAT_MSL;
    CHECK(SDL_ShaderCross_GetHLSLShaderFormats() == all && SDL_ShaderCross_GetSPIRVShaderFormats() == all);
    for (int at = 0, finished = 0; at < THREADS; at++) SDL_WaitThread(threads[at], &finished), CHECK(finished == 1);
    CHECK(SDL_GetAtomicInt(&warnings) == THREADS);
    SDL_ShaderCross_Quit();
    SDL_Quit();
    puts("all is right");
    return 0;
}
