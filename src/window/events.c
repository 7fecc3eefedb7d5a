// From SDL's events to limn's.
#include "window/window.h"

// The keys that type no text.
static const struct {
    SDL_Keycode code;
    int32_t key;
} SPECIAL_KEYS[] = {
    {SDLK_ESCAPE, LIMN_KEY_ESCAPE},
    {SDLK_TAB, '\t'},
    {SDLK_RETURN, '\n'},
    {SDLK_BACKSPACE, '\b'},
    {SDLK_LEFT, LIMN_KEY_LEFT},
    {SDLK_RIGHT, LIMN_KEY_RIGHT},
    {SDLK_UP, LIMN_KEY_UP},
    {SDLK_DOWN, LIMN_KEY_DOWN},
    {SDLK_PAGEUP, LIMN_KEY_PAGE_UP},
    {SDLK_PAGEDOWN, LIMN_KEY_PAGE_DOWN},
};

static int32_t special_key(SDL_Keycode code) {
    for (size_t i = 0; i < SDL_arraysize(SPECIAL_KEYS); i++) {
        if (SPECIAL_KEYS[i].code == code) {
            return SPECIAL_KEYS[i].key;
        }
    }
    return code >= SDLK_F1 && code <= SDLK_F12 ? LIMN_KEY_F1 + (code - SDLK_F1) : 0;
}

static limn_event key_event(int32_t key) {
    return (limn_event){.type = key != 0 ? LIMN_EVENT_KEY : LIMN_EVENT_NONE, .key = key};
}

static limn_event button_event(limn_window *window, const SDL_MouseButtonEvent *button) {
    window->pointer_x = button->x;
    window->pointer_y = button->y;
    if (button->button > SDL_BUTTON_RIGHT) {
        return (limn_event){0};
    }
    return (limn_event){.type = button->state == SDL_PRESSED ? LIMN_EVENT_PRESS : LIMN_EVENT_RELEASE,
                        .button = button->button,
                        .clicks = button->clicks};
}

static limn_event translate(limn_window *window, const SDL_Event *event) {
    switch (event->type) {
    case SDL_QUIT:
        return (limn_event){.type = LIMN_EVENT_CLOSE};
    case SDL_WINDOWEVENT: {
        const bool lost = event->window.event == SDL_WINDOWEVENT_EXPOSED ||
                          event->window.event == SDL_WINDOWEVENT_SIZE_CHANGED;
        return (limn_event){.type = lost ? LIMN_EVENT_REDRAW : LIMN_EVENT_NONE};
    }
    case SDL_TEXTINPUT: // rather than the key itself, so that '?' is right in any layout
        return key_event((uint8_t)event->text.text[0] < 128 ? (uint8_t)event->text.text[0] : 0);
    case SDL_KEYDOWN:
        return key_event(special_key(event->key.keysym.sym));
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        return button_event(window, &event->button);
    case SDL_MOUSEMOTION:
        window->pointer_x = event->motion.x;
        window->pointer_y = event->motion.y;
        return (limn_event){.type = LIMN_EVENT_MOVE};
    case SDL_MOUSEWHEEL:
        return (limn_event){.type = LIMN_EVENT_WHEEL, .wheel = event->wheel.preciseY};
    case SDL_DROPFILE:
        window->dropped_path = event->drop.file;
        return (limn_event){.type = LIMN_EVENT_DROP, .path = window->dropped_path};
    case SDL_DROPTEXT:
        SDL_free(event->drop.file);
        return (limn_event){0};
    default:
        return (limn_event){0};
    }
}

limn_event limn_window_wait(limn_window *window, double seconds) {
    SDL_free(window->dropped_path);
    window->dropped_path = NULL;
    const uint64_t deadline = SDL_GetTicks64() + (uint64_t)(SDL_min(SDL_max(seconds, 0), 1e6) * 1000 + 0.999);
    limn_event result = {0};
    for (SDL_Event event = {0}; result.type == LIMN_EVENT_NONE && event.type != window->wake_event;) {
        const uint64_t now = SDL_GetTicks64();
        if (SDL_WaitEventTimeout(&event, seconds < 0 ? -1 : (int)(deadline > now ? deadline - now : 0)) ==
            0) {
            break;
        }
        result = translate(window, &event);
    }
    const double density = window_density(window);
    result.x = (window->pointer_x + 0.5) * density;
    result.y = (window->pointer_y + 0.5) * density;
    return result;
}

void limn_window_wake(limn_window *window) {
    (void)SDL_PushEvent(&(SDL_Event){.type = window->wake_event});
}

bool limn_window_key_held(const limn_window *window, int32_t key) {
    (void)window;
    if (key == LIMN_KEY_SHIFT) {
        return (SDL_GetModState() & KMOD_SHIFT) != 0;
    }
    SDL_Keycode code = key >= LIMN_KEY_F1 ? SDLK_F1 + (key - LIMN_KEY_F1) : key;
    for (size_t i = 0; i < SDL_arraysize(SPECIAL_KEYS); i++) {
        code = SPECIAL_KEYS[i].key == key ? SPECIAL_KEYS[i].code : code;
    }
    return SDL_GetKeyboardState(NULL)[SDL_GetScancodeFromKey(code)] != 0;
}
