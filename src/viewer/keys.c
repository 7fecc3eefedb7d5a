// The keyboard. One table gives both what a key does and its line in the help.
#include "viewer/viewer.h"

#include <math.h>
#include <string.h>

typedef struct binding binding;
typedef void key_action(viewer *v, const binding *self, int32_t key);

struct binding {
    const char *keys; // that trigger it
    const char *label, *meaning;
    key_action *act;
    size_t flag; // for toggle: where in the viewer
};

static void toggle(viewer *v, const binding *self, int32_t key) {
    (void)key;
    bool *flag = (bool *)((char *)v + self->flag);
    *flag = !*flag;
    v->view_changed |= flag == &v->split || flag == &v->guides;
    if (flag == &v->arcball) {
        viewer_notify(v, "Orbit: %s", *flag ? "arcball" : "turntable");
    }
}

// Goes back from the user's own camera to one that the options name.
static void use_preset(viewer *v, const char *camera, limn_view view, limn_projection projection) {
    v->camera_is_free = false;
    v->options.frame.camera = camera;
    v->options.frame.view = view;
    v->options.frame.viewpoint = (limn_viewpoint){.projection = projection};
    v->view_changed = true;
}

static void choose_view(viewer *v, const binding *self, int32_t key) {
    static const char *const names[] = {"front", "back", "left", "right", "top", "bottom", "iso"};
    (void)self;
    use_preset(v, NULL, LIMN_VIEW_FRONT + (key - '1'), v->plan.camera.projection);
    viewer_notify(v, "View: %s", names[key - '1']);
}

static const char *numeral(viewer *v, uint32_t number) {
    char *text = v->numerals[number];
    if (text[0] == '\0') {
        (void)snprintf(text, sizeof *v->numerals, "%u", number % MOST_NUMERALS);
    }
    return text;
}

static void next_camera(viewer *v, const binding *self, int32_t key) {
    (void)self, (void)key;
    if (v->file->info.cameras == 0) {
        viewer_notify(v, "The file has no cameras");
        return;
    }
    const bool on_own = !v->camera_is_free && v->options.frame.view == LIMN_VIEW_DEFAULT;
    v->camera_index = (v->camera_index + on_own) % v->file->info.cameras % MOST_NUMERALS;
    use_preset(v, numeral(v, v->camera_index), LIMN_VIEW_DEFAULT, LIMN_PERSPECTIVE);
    viewer_notify(v, "Camera %u %s", v->camera_index,
                  limn_scene_camera_name(v->file->scene, v->camera_index));
}

// Each in turn, and then the default again.
static void next_animation(viewer *v, const binding *self, int32_t key) {
    (void)self, (void)key;
    v->animation_choice = (v->animation_choice + 1) % (v->file->info.animations + 1) % MOST_NUMERALS;
    v->options.frame.animation = v->animation_choice != 0 ? numeral(v, v->animation_choice - 1) : NULL;
    v->options.frame.time = LIMN_NONE;
    v->view_changed = true;
    if (v->animation_choice != 0) {
        viewer_notify(v, "Animation %u %s", v->animation_choice - 1,
                      limn_scene_animation(v->file->scene, v->animation_choice).name);
    } else {
        viewer_notify(v,
                      v->file->info.animations > 0 ? "Animation: the default" : "The file has no animations");
    }
}

static void control_time(viewer *v, const binding *self, int32_t key) {
    (void)self;
    const double rate = frame_rate_or_default((frame_rate){0}).frames;
    if (v->plan.duration == 0) {
        viewer_notify(v, "Nothing moves");
    } else if (key == ' ') {
        v->playing = !v->playing;
        v->last_tick = now_seconds();
    } else {
        playback_seek(v, key == '0' ? 0 : (round(playback_time(v) * rate) + (key == '.' ? 1 : -1)) / rate);
    }
}

static void frame_all(viewer *v, const binding *self, int32_t key) {
    (void)self, (void)key;
    viewer_move_camera(v);
    orbit_frame(&v->camera, v->plan.bounds, (double)v->size.width / v->size.height);
}

static void switch_projection(viewer *v, const binding *self, int32_t key) {
    (void)self, (void)key;
    viewer_move_camera(v);
    v->camera.projection = v->camera.projection == LIMN_PERSPECTIVE ? LIMN_ORTHOGRAPHIC : LIMN_PERSPECTIVE;
    viewer_notify(v, v->camera.projection == LIMN_PERSPECTIVE ? "Perspective" : "Orthographic");
}

static void next_mode(viewer *v, const binding *self, int32_t key) {
    static const char *const names[] = {"colour",    "depth",    "normals",  "ids",       "UVs",
                                        "mip level", "overdraw", "BVH cost", "wireframe", "hidden line"};
    (void)self;
    const int32_t count = sizeof names / sizeof *names;
    const int32_t mode =
        ((int32_t)v->plan.settings.pass - LIMN_PASS_COLOR + (key == 'm' ? 1 : count - 1)) % count;
    v->options.frame.pass = LIMN_PASS_COLOR + mode;
    v->view_changed = true;
    viewer_notify(v, "Mode: %s", names[mode]);
}

static void change_setting(viewer *v, const binding *self, int32_t key) {
    static const char *const filters[] = {"as in the file, anisotropic", "nearest", "bilinear", "trilinear"};
    static const char *const switches[] = {"as in the file", "off", "on"};
    (void)self;
    limn_render_desc *frame = &v->options.frame;
    const limn_render_desc *now = &v->plan.settings;
    v->view_changed = true;
    if (key == 'e') {
        frame->engine = now->engine != LIMN_ENGINE_RASTER ? LIMN_ENGINE_RASTER : LIMN_ENGINE_RAY;
        v->split = false;
        viewer_notify(v, "Engine: %s", frame->engine == LIMN_ENGINE_RAY ? "ray tracer" : "rasterizer");
    } else if (key == 't') {
        frame->filter = (frame->filter + 1) % (LIMN_FILTERING_TRILINEAR + 1);
        viewer_notify(v, "Texture filter: %s", filters[frame->filter]);
    } else if (key == 'x') {
        frame->samples = frame->samples == 1 ? 0 : 1;
        frame->max_samples = 0;
        viewer_notify(v, "Antialiasing: %s", frame->samples == 1 ? "off" : "on");
    } else if (key == 'b') {
        frame->culling = (frame->culling + LIMN_SWITCH_ON) % (LIMN_SWITCH_ON + 1);
        viewer_notify(v, "Culling of backs: %s", switches[frame->culling]);
    } else {
        frame->shadows = now->shadows == LIMN_SWITCH_ON ? LIMN_SWITCH_OFF : LIMN_SWITCH_ON;
        viewer_notify(v, "Shadows: %s", switches[frame->shadows]);
    }
}

static void export_view(viewer *v, const binding *self, int32_t key) {
    (void)self;
    (key == 'k' ? viewer_save_screenshot : viewer_print_command)(v);
}

#define TOGGLE(field) toggle, offsetof(viewer, field)

static const binding BINDINGS[] = {
    {"", "drag", "orbit", NULL, 0},
    {"", "right drag", "pan (also middle, or shift + drag)", NULL, 0},
    {"", "wheel", "zoom towards the pointer", NULL, 0},
    {"", "click", "pick; a double click sets the pivot", NULL, 0},
    {"", "w a s d", "fly; page up and down rise and sink; shift is fast", NULL, 0},
    {"r", "r", "turntable or arcball", TOGGLE(arcball)},
    {"f", "f", "frame everything", frame_all, 0},
    {"1234567", "1 to 7", "front, back, left, right, top, bottom, iso", choose_view, 0},
    {"o", "o", "perspective or orthographic", switch_projection, 0},
    {"c", "c", "the file's cameras", next_camera, 0},
    {" ", "space", "play or pause; drag the timeline to scrub", control_time, 0},
    {",.0", ", . 0", "a frame back, a frame on, to the start", control_time, 0},
    {"n", "n", "the file's animations", next_animation, 0},
    {"e", "e", "rasterizer or ray tracer", change_setting, 0},
    {"v", "v", "both, under a divider that you can drag", TOGGLE(split)},
    {"mM", "m, M", "next or previous display mode", next_mode, 0},
    {"t", "t", "texture filter", change_setting, 0},
    {"x", "x", "antialiasing", change_setting, 0},
    {"b", "b", "culling of backs", change_setting, 0},
    {"h", "h", "shadows", change_setting, 0},
    {"l", "l", "lights, which you can drag", TOGGLE(light_handles)},
    {"g", "g", "grid and axes", TOGGLE(guides)},
    {"z", "z", "pixel magnifier", TOGGLE(magnifier)},
    {"i", "i", "times and counts", TOGGLE(statistics)},
    {"\t", "tab", "hide all that is drawn over the scene", TOGGLE(bare)},
    {"k", "k", "keep a screenshot", export_view, 0},
    {"p", "p", "print the command that renders this view", export_view, 0},
    {"", "F11", "full screen", NULL, 0},
    {"?", "?", "this help", TOGGLE(help)},
    {"q", "q", "quit", TOGGLE(quitting)},
};

bool viewer_key_help(size_t index, const char **keys, const char **meaning) {
    if (index >= sizeof BINDINGS / sizeof *BINDINGS) {
        return false;
    }
    *keys = BINDINGS[index].label;
    *meaning = BINDINGS[index].meaning;
    return true;
}

void viewer_key(viewer *v, int32_t key) {
    v->overlay_changed = true;
    if (key == LIMN_KEY_F1 + 10 || (key == LIMN_KEY_ESCAPE && v->fullscreen && !v->help)) {
        v->fullscreen = !v->fullscreen;
        limn_window_set_fullscreen(v->window, v->fullscreen);
    }
    v->help &= key != LIMN_KEY_ESCAPE;
    for (size_t i = 0; key < 128 && i < sizeof BINDINGS / sizeof *BINDINGS; i++) {
        const binding *bound = &BINDINGS[i];
        // Planning first lets each of several quick keys see what the one before did.
        // Choosing another camera or animation is the way out of one that is not there.
        const bool chooses =
            bound->act == choose_view || bound->act == next_camera || bound->act == next_animation;
        if (strchr(bound->keys, key) != NULL &&
            (viewer_plan(v) || bound->act == toggle || (v->file != NULL && chooses))) {
            bound->act(v, bound, key);
        }
    }
}

static double held_axis(const viewer *v, int32_t more, int32_t less) {
    return limn_window_key_held(v->window, more) - limn_window_key_held(v->window, less);
}

// The step is in proportion to the time that has passed, so speed does not depend on the frame rate.
bool viewer_fly(viewer *v) {
    const limn_vec3 way = {held_axis(v, 'd', 'a'), held_axis(v, LIMN_KEY_PAGE_UP, LIMN_KEY_PAGE_DOWN),
                           held_axis(v, 's', 'w')};
    const double now = now_seconds();
    const double seconds = v->last_flight > 0 ? now - v->last_flight : 0;
    const bool flying = limn_vec3_length(way) > 0 && v->planned;
    v->last_flight = flying ? now : 0;
    if (flying) {
        viewer_move_camera(v);
        const double speed = v->camera.distance * (limn_window_key_held(v->window, LIMN_KEY_SHIFT) ? 2 : 0.5);
        orbit_fly(&v->camera, limn_vec3_scale(limn_vec3_normalize(way), speed * seconds));
    }
    return flying;
}
