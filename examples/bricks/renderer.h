/* Draws the game with SDL GPU. The functions that return false leave the reason in SDL_GetError. */
#ifndef RENDERER_H
#define RENDERER_H

#include "game.h"

typedef struct Renderer {
    SDL_GPUDevice *device;
    SDL_GPUTexture *field;
    SDL_GPUBuffer *vertices;
    SDL_GPUTransferBuffer *upload;
    SDL_GPUGraphicsPipeline *boxes, *balls;
} Renderer;

bool start_renderer(Renderer *renderer, SDL_Window *window);
/* Replaces the pipelines, or on failure keeps them all. */
bool load_shaders(Renderer *renderer, const char *path);
bool draw_game(Renderer *renderer, const Game *game, SDL_Window *window);
bool save_picture(Renderer *renderer, const char *path);
void stop_renderer(Renderer *renderer, SDL_Window *window);

#endif
