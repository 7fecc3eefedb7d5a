// A program on liblimn-window. It is only compiled, so that the test needs neither SDL2 nor a display.
#include <limn/window.h>

bool show(const limn_image *image, limn_error *error);

bool show(const limn_image *image, limn_error *error) {
    limn_window *window =
        limn_window_open(&(limn_window_desc){.title = "Frozen", .width = 64, .height = 64}, error);
    bool shown = window != NULL;
    for (limn_event event = {.type = LIMN_EVENT_REDRAW}; shown && event.type != LIMN_EVENT_CLOSE;
         event = limn_window_wait(window, -1)) {
        if (event.type == LIMN_EVENT_DROP) {
            limn_window_set_title(window, event.path);
        } else if (event.type == LIMN_EVENT_KEY && event.key == LIMN_KEY_F1) {
            limn_window_set_fullscreen(window, limn_window_key_held(window, LIMN_KEY_SHIFT));
        } else if (event.button == LIMN_BUTTON_LEFT && event.x < limn_window_measure(window).width) {
            limn_window_wake(window);
        }
        shown = limn_window_show(window, image, error);
    }
    limn_window_close(window);
    return shown;
}
