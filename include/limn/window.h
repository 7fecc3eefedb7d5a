// Shows images in a window, and reports input. This is the separate library liblimn-window, which needs SDL2.
//
//     limn_window *window = limn_window_open(&(limn_window_desc){.title = "Hello"}, &error);
//     for (limn_event event = {0}; event.type != LIMN_EVENT_CLOSE; event = limn_window_wait(window, 0)) {
//         draw(image);
//         limn_window_show(window, image, &error);
//     }
//     limn_window_close(window);
//
// One window at a time, on the program's main thread. Positions and sizes are in pixels, also on a dense
// screen.
#ifndef LIMN_WINDOW_H
#define LIMN_WINDOW_H

#include <limn/image.h>

typedef struct limn_window_desc {
    const char *title;
    int32_t width, height; // before the screen's scaling; default 1280 x 720
} limn_window_desc;

typedef struct limn_window limn_window;

// Having no display is an error.
LIMN_API limn_window *limn_window_open(const limn_window_desc *desc, limn_error *error);
LIMN_API void limn_window_close(limn_window *window);

typedef struct limn_window_size {
    int32_t width, height;
    int32_t scale; // how many times larger than usual to draw text
} limn_window_size;

LIMN_API limn_window_size limn_window_measure(limn_window *window);

// The image is RGBA8, and its alpha is ignored. One of another size than the window is stretched to fit.
LIMN_API bool limn_window_show(limn_window *window, const limn_image *image, limn_error *error);

LIMN_API void limn_window_set_title(limn_window *window, const char *title);
LIMN_API void limn_window_set_fullscreen(limn_window *window, bool fullscreen);

typedef enum limn_event_type {
    LIMN_EVENT_NONE, // the time was up, or limn_window_wake was called
    LIMN_EVENT_CLOSE,
    LIMN_EVENT_REDRAW, // the window lost its contents, and may have a new size
    LIMN_EVENT_KEY,
    LIMN_EVENT_PRESS, // of a mouse button
    LIMN_EVENT_RELEASE,
    LIMN_EVENT_MOVE,
    LIMN_EVENT_WHEEL,
    LIMN_EVENT_DROP,
} limn_event_type;

// Any other key is the ASCII character that it types, or '\t', '\n' or '\b'.
typedef enum limn_key {
    LIMN_KEY_ESCAPE = 27,
    LIMN_KEY_LEFT = 256,
    LIMN_KEY_RIGHT,
    LIMN_KEY_UP,
    LIMN_KEY_DOWN,
    LIMN_KEY_PAGE_UP,
    LIMN_KEY_PAGE_DOWN,
    LIMN_KEY_SHIFT, // only for limn_window_key_held
    LIMN_KEY_F1,    // F2 to F12 follow
} limn_key;

typedef enum limn_button {
    LIMN_BUTTON_NONE,
    LIMN_BUTTON_LEFT,
    LIMN_BUTTON_MIDDLE,
    LIMN_BUTTON_RIGHT,
} limn_button;

typedef struct limn_event {
    limn_event_type type;
    int32_t key;
    limn_button button;
    int32_t clicks;   // 2 for a double click
    double x, y;      // of the pointer, in every event
    double wheel;     // notches away from the user
    const char *path; // of the dropped file; valid until the next event
} limn_event;

// The next event. Waits up to `seconds` for one without using the processor; a negative time has no limit.
LIMN_API limn_event limn_window_wait(limn_window *window, double seconds);
// Ends that wait. The only function here that other threads may call.
LIMN_API void limn_window_wake(limn_window *window);
// Letters are named in lower case.
LIMN_API bool limn_window_key_held(const limn_window *window, int32_t key);

#endif
