#ifndef WINDOW_WINDOW_H
#define WINDOW_WINDOW_H

#include <limn/window.h>

#include <SDL2/SDL.h>

struct limn_window {
    SDL_Window *handle;
    uint32_t wake_event;
    double pointer_x, pointer_y; // in SDL's units
    char *dropped_path;
};

// Pixels in one of SDL's units of position.
double window_density(const limn_window *window);

#endif
