/* Break the bricks; the arrow keys move the paddle. Run it in the folder of shaders.pack, which it loads again whenever that changes.
 * With --step it draws one frame for each line of input, and saves it as the BMP file that the line names. */
#include <SDL3/SDL_main.h>
#include <stdio.h>

#include "renderer.h"

static const char *const PACK = "shaders.pack";
static const Uint64 FRAME_NS = SDL_NS_PER_SECOND / 60;

/* A pack that is refused is not tried again until it changes. */
static void reload_if_changed(Renderer *renderer, SDL_Time *last_change)
{
    SDL_PathInfo info;
    if (!SDL_GetPathInfo(PACK, &info) || info.modify_time == *last_change) return;
    *last_change = info.modify_time;
    if (load_shaders(renderer, PACK)) printf("Loaded %s\n", PACK);
    else printf("Did not load %s: %s\n", PACK, SDL_GetError());
}

static bool wants_to_quit(void)
{
    for (SDL_Event event; SDL_PollEvent(&event);) {
        if (event.type == SDL_EVENT_QUIT) return true;
    }
    return false;
}

static bool play(Renderer *renderer, SDL_Window *window, bool is_stepping)
{
    Game game;
    SDL_Time last_change = 0;
    char picture[1024];
    start_game(&game);
    while (!wants_to_quit() && (!is_stepping || scanf(" %1023[^\r\n]", picture) == 1)) {
        const Uint64 start = SDL_GetTicksNS();
        reload_if_changed(renderer, &last_change);
        if (!renderer->balls || !draw_game(renderer, &game, window)) return false;
        if (is_stepping && !save_picture(renderer, picture)) return false;
        if (is_stepping) printf("Saved %s\n", picture);
        fflush(stdout);

        const bool *keys = SDL_GetKeyboardState(NULL);
        advance_game(&game, keys[SDL_SCANCODE_RIGHT] - keys[SDL_SCANCODE_LEFT]);
        const Uint64 spent = SDL_GetTicksNS() - start;
        if (spent < FRAME_NS) SDL_DelayNS(FRAME_NS - spent);
    }
    return true;
}

int main(int argc, char **argv)
{
    Renderer renderer;
    SDL_Window *window = SDL_Init(SDL_INIT_VIDEO) ? SDL_CreateWindow("Bricks", 5 * FIELD_WIDTH, 5 * FIELD_HEIGHT, 0) : NULL;
    if (!window || !start_renderer(&renderer, window) || !play(&renderer, window, argc > 1 && SDL_strcmp(argv[1], "--step") == 0)) {
        fprintf(stderr, "%s\n", SDL_GetError());
        return 1;
    }
    stop_renderer(&renderer, window);
    SDL_DestroyWindow(window);
    SDL_Quit();
    return 0;
}
