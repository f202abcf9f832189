#include "game.h"

void start_game(Game *game)
{
    *game = (Game){.ball = {76, 80, 8, 8}, .paddle = {64, 110, 32, 4}, .velocity = {1, -1}};
    for (int at = 0; at < BRICK_COUNT; at++) {
        game->bricks[at] = (SDL_FRect){(float)(1 + at % BRICK_COLUMNS * 20), (float)(10 + at / BRICK_COLUMNS * 8), 18, 6};
    }
}

void advance_game(Game *game, int steering)
{
    SDL_FRect *ball = &game->ball, *paddle = &game->paddle;
    paddle->x = SDL_clamp(paddle->x + 2 * (float)steering, 0, FIELD_WIDTH - paddle->w);
    ball->x += game->velocity.x;
    ball->y += game->velocity.y;
    if (ball->x <= 0 || ball->x + ball->w >= FIELD_WIDTH) game->velocity.x *= -1;
    if (ball->y <= 0) game->velocity.y = 1;
    if (SDL_HasRectIntersectionFloat(ball, paddle)) game->velocity.y = -1;

    int standing = 0;
    for (SDL_FRect *brick = game->bricks; brick < game->bricks + BRICK_COUNT; brick++) {
        if (brick->w > 0 && SDL_HasRectIntersectionFloat(ball, brick)) {
            brick->w = 0;
            game->velocity.y = ball->y < brick->y ? -1 : 1;
        }
        standing += brick->w > 0;
    }
    if (standing == 0 || ball->y > FIELD_HEIGHT) start_game(game);
}
