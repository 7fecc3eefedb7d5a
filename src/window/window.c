// The window and its pixels. SDL draws nothing: it gets a finished image.
#include "window/window.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool report(limn_error *error, limn_status status, const char *what, const char *cause) {
    if (error != NULL) {
        error->status = status;
        (void)snprintf(error->message, sizeof error->message, "%s: %s", what, cause);
    }
    return false;
}

// Without a display SDL falls back on drivers that show nothing. They count only if the user asked for them.
static bool start_video(limn_error *error) {
    static const char *const advice =
        "there is no display; set DISPLAY or WAYLAND_DISPLAY, or use 'limn render'";
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    const bool chosen = getenv("SDL_VIDEODRIVER") != NULL;
    const bool may_have_display = chosen || getenv("DISPLAY") != NULL || getenv("WAYLAND_DISPLAY") != NULL;
    if (!may_have_display || SDL_InitSubSystem(SDL_INIT_VIDEO) != 0) {
        return report(error, LIMN_ERROR_IO, "cannot open a window", chosen ? SDL_GetError() : advice);
    }
    const char *driver = SDL_GetCurrentVideoDriver();
    if (!chosen &&
        (strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0 || strcmp(driver, "evdev") == 0)) {
        SDL_QuitSubSystem(SDL_INIT_VIDEO);
        return report(error, LIMN_ERROR_IO, "cannot open a window", advice);
    }
    if (strcmp(driver, "x11") == 0) { // plain shared memory, not OpenGL underneath; Wayland has no such way
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    return true;
}

limn_window *limn_window_open(const limn_window_desc *desc, limn_error *error) {
    const limn_window_desc given = desc != NULL ? *desc : (limn_window_desc){0};
    if (!start_video(error)) {
        return NULL;
    }
    limn_window *window = calloc(1, sizeof *window);
    if (window == NULL) {
        SDL_QuitSubSystem(SDL_INIT_VIDEO);
        report(error, LIMN_ERROR_MEMORY, "cannot open a window", "out of memory");
        return NULL;
    }
    window->wake_event = SDL_RegisterEvents(1);
    window->handle = SDL_CreateWindow(given.title != NULL ? given.title : "limn", SDL_WINDOWPOS_UNDEFINED,
                                      SDL_WINDOWPOS_UNDEFINED, given.width > 0 ? given.width : 1280,
                                      given.height > 0 ? given.height : 720,
                                      SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (window->handle == NULL || SDL_GetWindowSurface(window->handle) == NULL) {
        report(error, LIMN_ERROR_IO, "cannot open a window", SDL_GetError());
        limn_window_close(window);
        return NULL;
    }
    return window;
}

// On X11, SDL ends a wait by a message to the window over a second connection. If the server takes that after
// the window's end, Xlib exits the program. SDL cannot flush it, so the server gets a moment with nothing
// else to do.
static void let_wakes_arrive(const limn_window *window) {
    if (window->handle != NULL && strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0) {
        SDL_HideWindow(window->handle); // returns once the server has answered
        SDL_Delay(30);
    }
}

void limn_window_close(limn_window *window) {
    if (window != NULL) {
        let_wakes_arrive(window);
        SDL_free(window->dropped_path);
        SDL_DestroyWindow(window->handle);
        SDL_QuitSubSystem(SDL_INIT_VIDEO);
        free(window);
    }
}

// A resize makes the surface invalid, so it is asked for each time.
double window_density(const limn_window *window) {
    const SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    int width = 0;
    SDL_GetWindowSize(window->handle, &width, NULL);
    return surface != NULL && width > 0 ? (double)surface->w / width : 1;
}

limn_window_size limn_window_measure(limn_window *window) {
    const SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    // X11 never scales a window, however dense the screen is.
    float dots_per_inch = 0;
    const bool dense =
        SDL_GetDisplayDPI(SDL_GetWindowDisplayIndex(window->handle), &dots_per_inch, NULL, NULL) == 0 &&
        dots_per_inch > 160;
    const int32_t scale = (int32_t)(window_density(window) + 0.5);
    return (limn_window_size){surface != NULL ? SDL_max(surface->w, 1) : 1,
                              surface != NULL ? SDL_max(surface->h, 1) : 1, SDL_max(scale, dense ? 2 : 1)};
}

// Nearly every screen wants blue first. SDL's general converter takes several times as long for that.
static void swap_red_and_blue(const limn_image_desc *image, const SDL_Surface *surface) {
    typedef uint32_t pixels __attribute__((vector_size(16), aligned(4), may_alias));
    for (int32_t y = 0; y < image->height; y++) {
        const uint32_t *in = (const uint32_t *)((const uint8_t *)image->pixels + y * image->stride);
        uint32_t *out = (uint32_t *)((uint8_t *)surface->pixels + (ptrdiff_t)y * surface->pitch);
        int32_t x = 0;
        for (; x + 4 <= image->width; x += 4) {
            const pixels outer = *(const pixels *)(in + x) & 0x00FF00FF;
            *(pixels *)(out + x) =
                outer << 16 | outer >> 16 | (*(const pixels *)(in + x) & 0xFF00) | 0xFF000000;
        }
        for (; x < image->width; x++) {
            out[x] = (in[x] & 0xFF) << 16 | (in[x] >> 16 & 0xFF) | (in[x] & 0xFF00) | 0xFF000000;
        }
    }
}

static bool copy_to_surface(const limn_image_desc *image, SDL_Surface *surface) {
    const uint32_t format = surface->format->format;
    if (surface->w == image->width && surface->h == image->height &&
        (format == SDL_PIXELFORMAT_XRGB8888 || format == SDL_PIXELFORMAT_ARGB8888)) {
        swap_red_and_blue(image, surface);
        return true;
    }
    SDL_Surface *source = SDL_CreateRGBSurfaceWithFormatFrom(image->pixels, image->width, image->height, 32,
                                                             (int)image->stride, SDL_PIXELFORMAT_XBGR8888);
    const bool copied = source != NULL && SDL_BlitScaled(source, NULL, surface, NULL) == 0;
    SDL_FreeSurface(source);
    return copied;
}

bool limn_window_show(limn_window *window, const limn_image *image, limn_error *error) {
    const limn_image_desc *desc = limn_image_describe(image);
    if (desc->format != LIMN_FORMAT_RGBA8) {
        return report(error, LIMN_ERROR_ARGUMENT, "cannot show the image", "its format must be RGBA8");
    }
    SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    if (surface == NULL || !copy_to_surface(desc, surface)) {
        return report(error, LIMN_ERROR_IO, "cannot show the image", SDL_GetError());
    }
    (void)SDL_UpdateWindowSurface(
        window->handle); // fails only in a resize, which asks for a new frame anyway
    return true;
}

void limn_window_set_title(limn_window *window, const char *title) {
    SDL_SetWindowTitle(window->handle, title);
}

void limn_window_set_fullscreen(limn_window *window, bool fullscreen) {
    (void)SDL_SetWindowFullscreen(window->handle, fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
}
