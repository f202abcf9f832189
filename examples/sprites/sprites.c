/* Loads a shader pack, fills a texture with a compute shader, draws three sprites with it, and checks every pixel.
 * Usage: sprites shaders.pack */
#include <SDL3/SDL.h>
#include <stdio.h>
#include <stdlib.h>

#include "shaders.h"

#define CHECK(success) ((success) ? (void)0 : fail(#success))

enum { WIDTH = 16, HEIGHT = 4 };

static const char *const expected[HEIGHT] = {
    "................",
    ".RRR..GGG..YYWW.",
    ".RRR.......YYWW.",
    "................",
};

/* The atlas is white on the left and yellow on the right. */
static const SpriteVert_Sprite sprites[] = {
    {.position = {1, 1, 0}, .size = {3, 2}, .uvRectangle = {0, 0, 0.5f, 1}, .color = {1, 0, 0, 1}},
    {.position = {6, 1, 0}, .size = {3, 1}, .uvRectangle = {0.5f, 0, 0.5f, 1}, .color = {0, 1, 1, 1}},
    {.position = {13, 2, 0}, .rotation = SDL_PI_F, .size = {4, 2}, .pivot = {0.5f, 0.5f}, .uvRectangle = {0, 0, 1, 1}, .color = {1, 1, 1, 1}},
};

/* From pixels to clip space, column by column. */
static const SpriteVert_Camera camera = {
    .viewProjection = {{2.0f / WIDTH, 0, 0, 0}, {0, -2.0f / HEIGHT, 0, 0}, {0, 0, 1, 0}, {-1, 1, 0, 1}},
};

static void fail(const char *what)
{
    fprintf(stderr, "%s: %s\n", what, SDL_GetError());
    exit(1);
}

static SDL_GPUTexture *create_texture(SDL_GPUDevice *device, Uint32 width, Uint32 height, SDL_GPUTextureUsageFlags usage)
{
    SDL_GPUTexture *texture = SDL_CreateGPUTexture(device, &(SDL_GPUTextureCreateInfo){
        .format = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM, .usage = usage, .width = width, .height = height, .layer_count_or_depth = 1, .num_levels = 1});
    CHECK(texture);
    return texture;
}

static SDL_GPUGraphicsPipeline *create_sprite_pipeline(SDL_GPUDevice *device, const ShaderPack *pack)
{
    SDL_GPUShader *vertex = ShaderPack_CreateShader(device, pack, "sprite.vert", NULL);
    SDL_GPUShader *fragment = ShaderPack_CreateShader(device, pack, "sprite.frag", NULL);
    CHECK(vertex && fragment);
    const SDL_GPUColorTargetDescription target = {.format = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM};
    SDL_GPUGraphicsPipeline *pipeline = SDL_CreateGPUGraphicsPipeline(device, &(SDL_GPUGraphicsPipelineCreateInfo){
        .vertex_shader = vertex, .fragment_shader = fragment, .target_info = {.color_target_descriptions = &target, .num_color_targets = 1}});
    CHECK(pipeline);
    SDL_ReleaseGPUShader(device, vertex);
    SDL_ReleaseGPUShader(device, fragment);
    return pipeline;
}

static SDL_GPUBuffer *upload_sprites(SDL_GPUDevice *device, SDL_GPUCommandBuffer *commands)
{
    SDL_GPUBuffer *buffer = SDL_CreateGPUBuffer(device, &(SDL_GPUBufferCreateInfo){.usage = SDL_GPU_BUFFERUSAGE_GRAPHICS_STORAGE_READ, .size = sizeof sprites});
    SDL_GPUTransferBuffer *upload = SDL_CreateGPUTransferBuffer(device, &(SDL_GPUTransferBufferCreateInfo){.usage = SDL_GPU_TRANSFERBUFFERUSAGE_UPLOAD, .size = sizeof sprites});
    CHECK(buffer && upload);
    SDL_memcpy(SDL_MapGPUTransferBuffer(device, upload, false), sprites, sizeof sprites);
    SDL_UnmapGPUTransferBuffer(device, upload);
    SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
    SDL_UploadToGPUBuffer(pass, &(SDL_GPUTransferBufferLocation){.transfer_buffer = upload}, &(SDL_GPUBufferRegion){.buffer = buffer, .size = sizeof sprites}, false);
    SDL_EndGPUCopyPass(pass);
    SDL_ReleaseGPUTransferBuffer(device, upload);
    return buffer;
}

/* Fills the first `groups` squares of 8 by 8 pixels. */
static void fill(SDL_GPUCommandBuffer *commands, SDL_GPUComputePipeline *pipeline, SDL_GPUTexture *texture, Uint32 groups, FillComp_Fill uniforms)
{
    SDL_GPUComputePass *pass = SDL_BeginGPUComputePass(commands, &(SDL_GPUStorageTextureReadWriteBinding){.texture = texture}, 1, NULL, 0);
    SDL_BindGPUComputePipeline(pass, pipeline);
    SDL_PushGPUComputeUniformData(commands, FillComp_Fill_slot, &uniforms, sizeof uniforms);
    SDL_DispatchGPUCompute(pass, groups, 1, 1);
    SDL_EndGPUComputePass(pass);
}

/* Submits the commands, prints the canvas with a letter for each colour, and returns whether it is as expected. */
static bool check_pixels(SDL_GPUDevice *device, SDL_GPUCommandBuffer *commands, SDL_GPUTexture *canvas)
{
    SDL_GPUTransferBuffer *download = SDL_CreateGPUTransferBuffer(device, &(SDL_GPUTransferBufferCreateInfo){.usage = SDL_GPU_TRANSFERBUFFERUSAGE_DOWNLOAD, .size = WIDTH * HEIGHT * 4});
    CHECK(download);
    SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
    SDL_DownloadFromGPUTexture(pass, &(SDL_GPUTextureRegion){.texture = canvas, .w = WIDTH, .h = HEIGHT, .d = 1}, &(SDL_GPUTextureTransferInfo){.transfer_buffer = download});
    SDL_EndGPUCopyPass(pass);
    CHECK(SDL_SubmitGPUCommandBuffer(commands) && SDL_WaitForGPUIdle(device));

    const Uint8 *pixel = SDL_MapGPUTransferBuffer(device, download, false);
    bool is_right = true;
    for (int y = 0; y < HEIGHT; y++, putchar('\n')) {
        for (int x = 0; x < WIDTH; x++, pixel += 4) {
            const bool is_pure = pixel[0] % 255 == 0 && pixel[1] % 255 == 0 && pixel[2] % 255 == 0 && pixel[3] == 255;
            const char letter = is_pure ? ".RGYBMCW"[(pixel[0] & 1) | (pixel[1] & 2) | (pixel[2] & 4)] : '?';
            is_right = is_right && letter == expected[y][x];
            putchar(letter);
        }
    }
    SDL_UnmapGPUTransferBuffer(device, download);
    SDL_ReleaseGPUTransferBuffer(device, download);
    return is_right;
}

int main(int argc, char **argv)
{
    size_t size;
    void *bytes = SDL_LoadFile(argc > 1 ? argv[1] : "shaders.pack", &size);
    CHECK(bytes);
    ShaderPack pack;
    const ShaderPack_Result opened = ShaderPack_Open(&pack, bytes, size);
    if (opened != SHADERPACK_OK) fail(ShaderPack_Describe(opened));

    CHECK(SDL_Init(SDL_INIT_VIDEO));
    SDL_GPUDevice *device = SDL_CreateGPUDevice(ShaderPack_GetFormats(&pack), true, NULL);
    CHECK(device);
    SDL_GPUComputePipeline *fill_pipeline = ShaderPack_CreateComputePipeline(device, &pack, "fill.comp", NULL);
    CHECK(fill_pipeline);
    SDL_GPUGraphicsPipeline *sprite_pipeline = create_sprite_pipeline(device, &pack);
    SDL_free(bytes);

    SDL_GPUTexture *atlas = create_texture(device, 16, 8, SDL_GPU_TEXTUREUSAGE_COMPUTE_STORAGE_WRITE | SDL_GPU_TEXTUREUSAGE_SAMPLER);
    SDL_GPUTexture *canvas = create_texture(device, WIDTH, HEIGHT, SDL_GPU_TEXTUREUSAGE_COLOR_TARGET);
    SDL_GPUSampler *sampler = SDL_CreateGPUSampler(device, &(SDL_GPUSamplerCreateInfo){.min_filter = SDL_GPU_FILTER_NEAREST});
    SDL_GPUCommandBuffer *commands = SDL_AcquireGPUCommandBuffer(device);
    CHECK(sampler && commands);
    SDL_GPUBuffer *buffer = upload_sprites(device, commands);
    fill(commands, fill_pipeline, atlas, 2, (FillComp_Fill){.color = {1, 1, 0, 1}});
    fill(commands, fill_pipeline, atlas, 1, (FillComp_Fill){.color = {1, 1, 1, 1}});

    const SDL_GPUColorTargetInfo target = {.texture = canvas, .clear_color = {0, 0, 0, 1}, .load_op = SDL_GPU_LOADOP_CLEAR};
    SDL_GPURenderPass *pass = SDL_BeginGPURenderPass(commands, &target, 1, NULL);
    SDL_BindGPUGraphicsPipeline(pass, sprite_pipeline);
    SDL_BindGPUVertexStorageBuffers(pass, SpriteVert_sprites_slot, &buffer, 1);
    SDL_BindGPUFragmentSamplers(pass, SpriteFrag_atlas_slot, &(SDL_GPUTextureSamplerBinding){atlas, sampler}, 1);
    SDL_PushGPUVertexUniformData(commands, SpriteVert_Camera_slot, &camera, sizeof camera);
    SDL_DrawGPUPrimitives(pass, 6 * SDL_arraysize(sprites), 1, 0, 0);
    SDL_EndGPURenderPass(pass);
    const bool is_right = check_pixels(device, commands, canvas);

    SDL_ReleaseGPUBuffer(device, buffer);
    SDL_ReleaseGPUSampler(device, sampler);
    SDL_ReleaseGPUTexture(device, canvas);
    SDL_ReleaseGPUTexture(device, atlas);
    SDL_ReleaseGPUGraphicsPipeline(device, sprite_pipeline);
    SDL_ReleaseGPUComputePipeline(device, fill_pipeline);
    SDL_DestroyGPUDevice(device);
    SDL_Quit();
    return is_right ? 0 : 1;
}
