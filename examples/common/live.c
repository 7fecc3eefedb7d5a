#include "live.h"

#include <limn/window.h>

#include <time.h>

static const double FRAME_SECONDS = 1.0 / 60;

static double clock_seconds(void) {
    struct timespec now = {0};
    (void)timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static bool frame_show(const example *program, example_frame *frame, limn_window *window, limn_error *error) {
    const limn_window_size size = limn_window_measure(window);
    if (frame->image == NULL || size.width != frame->width || size.height != frame->height) {
        limn_image_destroy(frame->image);
        frame->width = size.width;
        frame->height = size.height;
        frame->image = limn_image_create(
            frame->context, &(limn_image_desc){.width = size.width, .height = size.height}, error);
    }
    return frame->image != NULL && program->draw(frame, error) &&
           limn_window_show(window, frame->image, error);
}

// Waits up to `seconds` for an event, takes all that there are, and tells whether to go on.
static bool events_take(limn_window *window, double seconds, bool *paused) {
    for (limn_event event = limn_window_wait(window, seconds); event.type != LIMN_EVENT_NONE;
         event = limn_window_wait(window, 0)) {
        if (event.type == LIMN_EVENT_CLOSE || event.key == 'q' || event.key == LIMN_KEY_ESCAPE) {
            return false;
        }
        *paused ^= event.key == ' ';
    }
    return true;
}

live_outcome live_run(const example *program, example_frame frame, limn_error *error) {
    limn_window *window =
        limn_window_open(&(limn_window_desc){program->name, frame.width, frame.height}, error);
    if (window == NULL) {
        return LIVE_NO_WINDOW;
    }
    bool ok = true;
    frame.live = true;
    for (bool open = true, paused = false; ok && open;) {
        const double start = clock_seconds();
        const bool runs = !paused;
        frame.ahead = limn_window_key_held(window, LIMN_KEY_UP) - limn_window_key_held(window, LIMN_KEY_DOWN);
        frame.left =
            limn_window_key_held(window, LIMN_KEY_LEFT) - limn_window_key_held(window, LIMN_KEY_RIGHT);
        ok = frame_show(program, &frame, window, error);
        const double spare = start + FRAME_SECONDS - clock_seconds();
        open = ok && events_take(window, paused ? -1 : spare > 0 ? spare : 0, &paused);
        frame.time += runs ? clock_seconds() - start : 0;
    }
    limn_image_destroy(frame.image);
    limn_window_close(window);
    return ok ? LIVE_CLOSED : LIVE_FAILED;
}
