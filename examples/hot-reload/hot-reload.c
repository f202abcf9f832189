/* Compiles a folder of shaders at start-up, draws with three of them, and compiles one again when a file of it changes.
 * It prints the colour in the middle of each new picture. Usage: hot-reload FOLDER, which is the project's shaders/. */
#include <SDL3/SDL.h>
#include <SDL3_shadercross/shadercross_batch.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(success) ((success) ? (void)0 : fail(#success))

enum { SIZE = 256 };

typedef struct Shader {
    char *path;
    const ShaderCross_Result *result; /* of the latest try; it names the files to watch */
    ShaderCross_Results *own;         /* what holds that, after a reload */
    Uint64 stamp;
    SDL_GPUShader *graphics;          /* one of these, from the latest try that worked */
    SDL_GPUComputePipeline *compute;
} Shader;

typedef struct Format {
    SDL_GPUShaderFormat flag;
    const char *target, *options;
} Format;

static const Format formats[] = {
    {SDL_GPU_SHADERFORMAT_SPIRV, "spirv", "{\"targets\": [\"spirv\"]}"},
    {SDL_GPU_SHADERFORMAT_DXIL, "dxil", "{\"targets\": [\"dxil\"]}"},
    {SDL_GPU_SHADERFORMAT_MSL, "msl", "{\"targets\": [\"msl\"]}"},
};

static SDL_GPUDevice *device;
static const Format *format = formats;
static Shader *shaders;
static int shader_count;

static void fail(const char *what)
{
    fprintf(stderr, "%s: %s\n", what, SDL_GetError());
    exit(1);
}

static Uint64 time_of(const char *path)
{
    SDL_PathInfo info;
    return SDL_GetPathInfo(path, &info) ? (Uint64)info.modify_time : 0;
}

/* It changes when the shader's file does, or one that it includes. */
static Uint64 stamp_of(const Shader *shader)
{
    Uint64 stamp = time_of(shader->path);
    for (size_t at = 0; at < shader->result->dependency_count; at++) stamp += time_of(shader->result->dependencies[at]);
    return stamp;
}

static void release(Shader *shader)
{
    SDL_ReleaseGPUShader(device, shader->graphics);
    SDL_ReleaseGPUComputePipeline(device, shader->compute);
    shader->graphics = NULL;
    shader->compute = NULL;
}

/* After an error the game goes on with the shader that it had. */
static bool take_result(Shader *shader, const ShaderCross_Result *result)
{
    shader->result = result;
    shader->stamp = stamp_of(shader);
    if (*result->messages) puts(result->messages);
    const ShaderCross_Output *output = ShaderCross_GetOutput(result, format->target);
    if (!output) return false;

    release(shader);
    const ShaderCross_Counts counts = output->counts;
    if (SDL_strcmp(result->stage, "compute") == 0) {
        shader->compute = SDL_CreateGPUComputePipeline(device, &(SDL_GPUComputePipelineCreateInfo){
            .code = output->code, .code_size = output->size, .entrypoint = output->entry_point, .format = format->flag,
            .num_samplers = counts.samplers, .num_uniform_buffers = counts.uniform_buffers,
            .num_readonly_storage_textures = counts.storage_textures, .num_readonly_storage_buffers = counts.storage_buffers,
            .num_readwrite_storage_textures = counts.readwrite_storage_textures, .num_readwrite_storage_buffers = counts.readwrite_storage_buffers,
            .threadcount_x = counts.thread_count[0], .threadcount_y = counts.thread_count[1], .threadcount_z = counts.thread_count[2]});
    } else {
        shader->graphics = SDL_CreateGPUShader(device, &(SDL_GPUShaderCreateInfo){
            .code = output->code, .code_size = output->size, .entrypoint = output->entry_point, .format = format->flag,
            .stage = SDL_strcmp(result->stage, "vertex") == 0 ? SDL_GPU_SHADERSTAGE_VERTEX : SDL_GPU_SHADERSTAGE_FRAGMENT,
            .num_samplers = counts.samplers, .num_uniform_buffers = counts.uniform_buffers,
            .num_storage_textures = counts.storage_textures, .num_storage_buffers = counts.storage_buffers});
    }
    CHECK(shader->graphics || shader->compute);
    return true;
}

static ShaderCross_Results *compile_folder(const char *folder)
{
    char **names = SDL_GlobDirectory(folder, "*.hlsl", 0, &shader_count);
    shaders = SDL_calloc((size_t)shader_count, sizeof *shaders);
    ShaderCross_Shader *inputs = SDL_calloc((size_t)shader_count, sizeof *inputs);
    CHECK(names && shaders && inputs);
    for (int at = 0; at < shader_count; at++) {
        CHECK(SDL_asprintf(&shaders[at].path, "%s/%s", folder, names[at]) > 0);
        inputs[at].path = shaders[at].path;
    }
    const Uint64 start = SDL_GetTicksNS();
    ShaderCross_Results *results = ShaderCross_CompileAll(&(ShaderCross_Batch){.shaders = inputs, .shader_count = (size_t)shader_count, .options = format->options});
    printf("compiled %d shaders to %s in %.1f ms\n", shader_count, format->target, (double)(SDL_GetTicksNS() - start) / 1e6);
    for (int at = 0; at < shader_count; at++) CHECK(take_result(&shaders[at], ShaderCross_GetResult(results, (size_t)at)));
    SDL_free(inputs);
    SDL_free(names);
    return results;
}

static bool reload_changed(void)
{
    bool is_new = false;
    for (Shader *shader = shaders; shader < shaders + shader_count; shader++) {
        if (stamp_of(shader) == shader->stamp) continue;
        ShaderCross_FreeResults(shader->own);
        shader->own = ShaderCross_CompileAll(&(ShaderCross_Batch){.shaders = &(ShaderCross_Shader){.path = shader->path}, .shader_count = 1, .options = format->options});
        is_new |= take_result(shader, ShaderCross_GetResult(shader->own, 0));
    }
    return is_new;
}

static const Shader *find(const char *name)
{
    for (int at = 0; at < shader_count; at++) {
        if (SDL_strcmp(SDL_strrchr(shaders[at].path, '/') + 1, name) == 0) return &shaders[at];
    }
    SDL_SetError("the folder lacks it");
    fail(name);
    return NULL;
}

static SDL_GPUTexture *create_texture(SDL_GPUTextureUsageFlags usage)
{
    SDL_GPUTexture *texture = SDL_CreateGPUTexture(device, &(SDL_GPUTextureCreateInfo){
        .format = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM, .usage = usage | SDL_GPU_TEXTUREUSAGE_SAMPLER, .width = SIZE, .height = SIZE, .layer_count_or_depth = 1, .num_levels = 1});
    CHECK(texture);
    return texture;
}

/* Submits the commands. */
static void print_middle(SDL_GPUCommandBuffer *commands, SDL_GPUTexture *picture)
{
    SDL_GPUTransferBuffer *download = SDL_CreateGPUTransferBuffer(device, &(SDL_GPUTransferBufferCreateInfo){.usage = SDL_GPU_TRANSFERBUFFERUSAGE_DOWNLOAD, .size = 4});
    CHECK(download);
    SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
    SDL_DownloadFromGPUTexture(pass, &(SDL_GPUTextureRegion){.texture = picture, .x = SIZE / 2, .y = SIZE / 2, .w = 1, .h = 1, .d = 1}, &(SDL_GPUTextureTransferInfo){.transfer_buffer = download});
    SDL_EndGPUCopyPass(pass);
    CHECK(SDL_SubmitGPUCommandBuffer(commands) && SDL_WaitForGPUIdle(device));
    const Uint8 *pixel = SDL_MapGPUTransferBuffer(device, download, false);
    printf("the middle is %d %d %d\n", pixel[0], pixel[1], pixel[2]);
    SDL_UnmapGPUTransferBuffer(device, download);
    SDL_ReleaseGPUTransferBuffer(device, download);
}

/* Fills a scene with yellow, and darkens its corners. */
static void draw(SDL_GPUTexture *picture)
{
    static const float yellow[4] = {1, 1, 0, 1};
    static const float grading[4] = {1, 0, 2, 0}; /* exposure, bloom, vignette and curve */
    const SDL_GPUColorTargetDescription target = {.format = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM};
    SDL_GPUGraphicsPipeline *pipeline = SDL_CreateGPUGraphicsPipeline(device, &(SDL_GPUGraphicsPipelineCreateInfo){
        .vertex_shader = find("fullscreen.vert.hlsl")->graphics, .fragment_shader = find("tonemap.frag.hlsl")->graphics,
        .target_info = {.color_target_descriptions = &target, .num_color_targets = 1}});
    SDL_GPUTexture *scene = create_texture(SDL_GPU_TEXTUREUSAGE_COMPUTE_STORAGE_WRITE);
    SDL_GPUSampler *sampler = SDL_CreateGPUSampler(device, &(SDL_GPUSamplerCreateInfo){.min_filter = SDL_GPU_FILTER_NEAREST});
    SDL_GPUCommandBuffer *commands = SDL_AcquireGPUCommandBuffer(device);
    CHECK(pipeline && sampler && commands);

    SDL_GPUComputePass *fill = SDL_BeginGPUComputePass(commands, &(SDL_GPUStorageTextureReadWriteBinding){.texture = scene}, 1, NULL, 0);
    SDL_BindGPUComputePipeline(fill, find("fill.comp.hlsl")->compute);
    SDL_PushGPUComputeUniformData(commands, 0, yellow, sizeof yellow);
    SDL_DispatchGPUCompute(fill, SIZE / 8, SIZE / 8, 1);
    SDL_EndGPUComputePass(fill);

    SDL_GPURenderPass *pass = SDL_BeginGPURenderPass(commands, &(SDL_GPUColorTargetInfo){.texture = picture, .load_op = SDL_GPU_LOADOP_DONT_CARE}, 1, NULL);
    SDL_BindGPUGraphicsPipeline(pass, pipeline);
    SDL_BindGPUFragmentSamplers(pass, 0, (SDL_GPUTextureSamplerBinding[]){{scene, sampler}, {scene, sampler}}, 2);
    SDL_PushGPUFragmentUniformData(commands, 0, grading, sizeof grading);
    SDL_DrawGPUPrimitives(pass, 3, 1, 0, 0);
    SDL_EndGPURenderPass(pass);
    print_middle(commands, picture);

    SDL_ReleaseGPUSampler(device, sampler);
    SDL_ReleaseGPUTexture(device, scene);
    SDL_ReleaseGPUGraphicsPipeline(device, pipeline);
}

static void show(SDL_Window *window, SDL_GPUTexture *picture)
{
    SDL_GPUCommandBuffer *commands = SDL_AcquireGPUCommandBuffer(device);
    SDL_GPUBlitInfo blit = {.source = {.texture = picture, .w = SIZE, .h = SIZE}, .load_op = SDL_GPU_LOADOP_DONT_CARE};
    CHECK(commands && SDL_WaitAndAcquireGPUSwapchainTexture(commands, window, &blit.destination.texture, &blit.destination.w, &blit.destination.h));
    if (blit.destination.texture) SDL_BlitGPUTexture(commands, &blit);
    CHECK(SDL_SubmitGPUCommandBuffer(commands));
}

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    CHECK(SDL_Init(SDL_INIT_VIDEO));
    device = SDL_CreateGPUDevice(SDL_GPU_SHADERFORMAT_SPIRV | SDL_GPU_SHADERFORMAT_DXIL | SDL_GPU_SHADERFORMAT_MSL, true, NULL);
    SDL_Window *window = SDL_CreateWindow("Edit tonemap.frag.hlsl", 2 * SIZE, 2 * SIZE, 0);
    CHECK(device && window && SDL_ClaimWindowForGPUDevice(device, window));
    while (!(SDL_GetGPUShaderFormats(device) & format->flag)) format++;

    ShaderCross_Results *results = compile_folder(argc > 1 ? argv[1] : "shaders");
    SDL_GPUTexture *picture = create_texture(SDL_GPU_TEXTUREUSAGE_COLOR_TARGET);
    draw(picture);
    for (SDL_Event event; !SDL_WaitEventTimeout(&event, 100) || event.type != SDL_EVENT_QUIT;) {
        if (reload_changed()) draw(picture);
        show(window, picture);
    }

    for (Shader *shader = shaders; shader < shaders + shader_count; shader++) {
        release(shader);
        ShaderCross_FreeResults(shader->own);
        SDL_free(shader->path);
    }
    SDL_free(shaders);
    ShaderCross_FreeResults(results);
    SDL_ReleaseGPUTexture(device, picture);
    SDL_DestroyGPUDevice(device);
    SDL_Quit();
    return 0;
}
