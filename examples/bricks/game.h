/* The rules: a ball, a paddle and a wall of bricks. Lengths are in pixels of the field. */
#ifndef GAME_H
#define GAME_H

#include <SDL3/SDL.h>

enum { FIELD_WIDTH = 160, FIELD_HEIGHT = 120, BRICK_COLUMNS = 8, BRICK_COUNT = 3 * BRICK_COLUMNS };

typedef struct Game {
    SDL_FRect ball, paddle, bricks[BRICK_COUNT]; /* a broken brick has no width */
    SDL_FPoint velocity;
} Game;

void start_game(Game *game);
/* `steering` is -1, 0 or 1. */
void advance_game(Game *game, int steering);

#endif
