#include "renderer.h"

#include "shaders.h"

/* The bricks, the paddle and last the ball, as two triangles each. */
enum { SHAPE_VERTICES = 6, BOX_VERTICES = (BRICK_COUNT + 1) * SHAPE_VERTICES };
static const Uint32 VERTEX_BYTES = (BOX_VERTICES + SHAPE_VERTICES) * sizeof(ShapeVert_Vertex);
static const SDL_GPUTextureFormat FIELD_FORMAT = SDL_GPU_TEXTUREFORMAT_R8G8B8A8_UNORM;

bool start_renderer(Renderer *renderer, SDL_Window *window)
{
    SDL_GPUDevice *device = SDL_CreateGPUDevice(SDL_GPU_SHADERFORMAT_SPIRV | SDL_GPU_SHADERFORMAT_DXIL | SDL_GPU_SHADERFORMAT_MSL, true, NULL);
    if (!device || !SDL_ClaimWindowForGPUDevice(device, window)) return false;
    *renderer = (Renderer){
        .device = device,
        .field = SDL_CreateGPUTexture(device, &(SDL_GPUTextureCreateInfo){.format = FIELD_FORMAT, .usage = SDL_GPU_TEXTUREUSAGE_COLOR_TARGET | SDL_GPU_TEXTUREUSAGE_SAMPLER,
                                                                          .width = FIELD_WIDTH, .height = FIELD_HEIGHT, .layer_count_or_depth = 1, .num_levels = 1}),
        .vertices = SDL_CreateGPUBuffer(device, &(SDL_GPUBufferCreateInfo){.usage = SDL_GPU_BUFFERUSAGE_VERTEX, .size = VERTEX_BYTES}),
        .upload = SDL_CreateGPUTransferBuffer(device, &(SDL_GPUTransferBufferCreateInfo){.usage = SDL_GPU_TRANSFERBUFFERUSAGE_UPLOAD, .size = VERTEX_BYTES}),
    };
    return renderer->field && renderer->vertices && renderer->upload;
}

static SDL_GPUGraphicsPipeline *create_pipeline(SDL_GPUDevice *device, const ShaderPack *pack, ShapeFrag_Variant variant)
{
    SDL_GPUShader *vertex = ShapeVert_Create(device, pack);
    SDL_GPUShader *fragment = vertex ? ShapeFrag_Create(device, pack, variant) : NULL;
    const SDL_GPUColorTargetDescription target = {.format = FIELD_FORMAT};
    const SDL_GPUGraphicsPipelineCreateInfo info = {.vertex_shader = vertex, .fragment_shader = fragment, .vertex_input_state = ShapeVert_Vertex_input,
                                                    .target_info = {.color_target_descriptions = &target, .num_color_targets = 1}};
    SDL_GPUGraphicsPipeline *pipeline = fragment ? SDL_CreateGPUGraphicsPipeline(device, &info) : NULL;
    SDL_ReleaseGPUShader(device, vertex);
    SDL_ReleaseGPUShader(device, fragment);
    return pipeline;
}

static bool replace_pipelines(Renderer *renderer, const ShaderPack *pack)
{
    SDL_GPUGraphicsPipeline *boxes = create_pipeline(renderer->device, pack, (ShapeFrag_Variant){.STRIPES = ShapeFrag_STRIPES_3});
    SDL_GPUGraphicsPipeline *balls = boxes ? create_pipeline(renderer->device, pack, (ShapeFrag_Variant){.ROUND = true, .STRIPES = ShapeFrag_STRIPES_1}) : NULL;
    if (!balls) {
        SDL_ReleaseGPUGraphicsPipeline(renderer->device, boxes);
        return false;
    }
    /* SDL keeps the old ones until the frames that use them are done. */
    SDL_ReleaseGPUGraphicsPipeline(renderer->device, renderer->boxes);
    SDL_ReleaseGPUGraphicsPipeline(renderer->device, renderer->balls);
    renderer->boxes = boxes;
    renderer->balls = balls;
    return true;
}

bool load_shaders(Renderer *renderer, const char *path)
{
    size_t size;
    void *bytes = SDL_LoadFile(path, &size);
    if (!bytes) return false;
    ShaderPack pack;
    ShaderPack_Result result = ShaderPack_Open(&pack, bytes, size);
    void *buffer = SDL_malloc(pack.buffer_size); /* for a compressed pack */
    if (result == SHADERPACK_OK) result = ShaderPack_SetBuffer(&pack, buffer, pack.buffer_size);
    const bool is_loaded = result == SHADERPACK_OK ? replace_pipelines(renderer, &pack) : SDL_SetError("%s", ShaderPack_Describe(result));
    SDL_free(buffer);
    SDL_free(bytes);
    return is_loaded;
}

static ShapeVert_Vertex *add_shape(ShapeVert_Vertex *next, SDL_FRect box, SDL_FColor color)
{
    static const float corners[SHAPE_VERTICES][2] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};
    for (int at = 0; at < SHAPE_VERTICES; at++) {
        const float u = corners[at][0], v = corners[at][1];
        *next++ = (ShapeVert_Vertex){.position = {box.x + u * box.w, box.y + v * box.h}, .corner = {u, v}, .color = {color.r, color.g, color.b}};
    }
    return next;
}

static void upload_shapes(Renderer *renderer, SDL_GPUCommandBuffer *commands, const Game *game)
{
    static const SDL_FColor rows[] = {{1, 0, 0, 1}, {1, 1, 0, 1}, {0, 1, 0, 1}};
    ShapeVert_Vertex *next = SDL_MapGPUTransferBuffer(renderer->device, renderer->upload, true);
    if (!next) return;
    for (int at = 0; at < BRICK_COUNT; at++) next = add_shape(next, game->bricks[at], rows[at / BRICK_COLUMNS]);
    next = add_shape(next, game->paddle, (SDL_FColor){0, 1, 1, 1});
    add_shape(next, game->ball, (SDL_FColor){1, 1, 1, 1});
    SDL_UnmapGPUTransferBuffer(renderer->device, renderer->upload);
    SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
    SDL_UploadToGPUBuffer(pass, &(SDL_GPUTransferBufferLocation){.transfer_buffer = renderer->upload},
                          &(SDL_GPUBufferRegion){.buffer = renderer->vertices, .size = VERTEX_BYTES}, true);
    SDL_EndGPUCopyPass(pass);
}

bool draw_game(Renderer *renderer, const Game *game, SDL_Window *window)
{
    SDL_GPUCommandBuffer *commands = SDL_AcquireGPUCommandBuffer(renderer->device);
    if (!commands) return false;
    upload_shapes(renderer, commands, game);

    const ShapeVert_View view = {.fieldSize = {FIELD_WIDTH, FIELD_HEIGHT}};
    const ShapeFrag_Look look = {.stripeShade = 0.6f};
    SDL_PushGPUVertexUniformData(commands, ShapeVert_View_slot, &view, sizeof view);
    SDL_PushGPUFragmentUniformData(commands, ShapeFrag_Look_slot, &look, sizeof look);
    const SDL_GPUColorTargetInfo target = {.texture = renderer->field, .clear_color = {0, 0, 0, 1}, .load_op = SDL_GPU_LOADOP_CLEAR};
    SDL_GPURenderPass *pass = SDL_BeginGPURenderPass(commands, &target, 1, NULL);
    SDL_BindGPUVertexBuffers(pass, 0, &(SDL_GPUBufferBinding){.buffer = renderer->vertices}, 1);
    SDL_BindGPUGraphicsPipeline(pass, renderer->boxes);
    SDL_DrawGPUPrimitives(pass, BOX_VERTICES, 1, 0, 0);
    SDL_BindGPUGraphicsPipeline(pass, renderer->balls);
    SDL_DrawGPUPrimitives(pass, SHAPE_VERTICES, 1, BOX_VERTICES, 0);
    SDL_EndGPURenderPass(pass);

    SDL_GPUBlitInfo blit = {.source = {.texture = renderer->field, .w = FIELD_WIDTH, .h = FIELD_HEIGHT}, .load_op = SDL_GPU_LOADOP_DONT_CARE};
    const bool has_window = SDL_WaitAndAcquireGPUSwapchainTexture(commands, window, &blit.destination.texture, &blit.destination.w, &blit.destination.h);
    if (blit.destination.texture) SDL_BlitGPUTexture(commands, &blit);
    return SDL_SubmitGPUCommandBuffer(commands) && has_window;
}

bool save_picture(Renderer *renderer, const char *path)
{
    SDL_GPUDevice *device = renderer->device;
    SDL_GPUTransferBuffer *download = SDL_CreateGPUTransferBuffer(
        device, &(SDL_GPUTransferBufferCreateInfo){.usage = SDL_GPU_TRANSFERBUFFERUSAGE_DOWNLOAD, .size = FIELD_WIDTH * FIELD_HEIGHT * 4});
    SDL_GPUCommandBuffer *commands = download ? SDL_AcquireGPUCommandBuffer(device) : NULL;
    bool is_saved = false;
    if (commands) {
        SDL_GPUCopyPass *pass = SDL_BeginGPUCopyPass(commands);
        SDL_DownloadFromGPUTexture(pass, &(SDL_GPUTextureRegion){.texture = renderer->field, .w = FIELD_WIDTH, .h = FIELD_HEIGHT, .d = 1},
                                   &(SDL_GPUTextureTransferInfo){.transfer_buffer = download});
        SDL_EndGPUCopyPass(pass);
    }
    if (commands && SDL_SubmitGPUCommandBuffer(commands) && SDL_WaitForGPUIdle(device)) {
        void *pixels = SDL_MapGPUTransferBuffer(device, download, false);
        SDL_Surface *picture = SDL_CreateSurfaceFrom(FIELD_WIDTH, FIELD_HEIGHT, SDL_PIXELFORMAT_RGBA32, pixels, FIELD_WIDTH * 4);
        is_saved = picture && SDL_SaveBMP(picture, path);
        SDL_DestroySurface(picture);
        SDL_UnmapGPUTransferBuffer(device, download);
    }
    SDL_ReleaseGPUTransferBuffer(device, download);
    return is_saved;
}

void stop_renderer(Renderer *renderer, SDL_Window *window)
{
    SDL_ReleaseGPUGraphicsPipeline(renderer->device, renderer->boxes);
    SDL_ReleaseGPUGraphicsPipeline(renderer->device, renderer->balls);
    SDL_ReleaseGPUTransferBuffer(renderer->device, renderer->upload);
    SDL_ReleaseGPUBuffer(renderer->device, renderer->vertices);
    SDL_ReleaseGPUTexture(renderer->device, renderer->field);
    SDL_ReleaseWindowFromGPUDevice(renderer->device, window);
    SDL_DestroyGPUDevice(renderer->device);
}
