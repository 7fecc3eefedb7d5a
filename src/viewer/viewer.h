// The viewer's state. What it shows is always one limn_render_desc, so `limn render` can draw the same.
//
//   input (keys.c, mouse.c) and files (reload.c) change the state;
//   picture.c draws the scene from it, with the rasterizer here or the ray engine in refiner.c;
//   guides.c and overlay.c draw over that.
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "cli/shader_library.h"
#include "viewer/document.h"
#include "viewer/orbit.h"
#include "viewer/pixels.h"
#include "viewer/refiner.h"
#include "viewer/watcher.h"

enum {
    QUALITY_LEVELS = 4, // 0 is the full one; the others are for a camera that moves
    MOST_LIGHT_HANDLES = 32,
    MOST_NUMERALS = 1000,
};

typedef enum drag_kind {
    DRAG_NONE,
    DRAG_ORBIT,
    DRAG_PAN,
    DRAG_DIVIDER,
    DRAG_LIGHT,
    DRAG_TIME,
} drag_kind;

typedef struct window_point {
    double x, y;
} window_point;

typedef struct viewer {
    limn_window *window;
    limn_window_size size;
    limn_context *context; // for the viewer's own images
    refiner *rays;
    watcher *watch;
    render_options options; // as given, and as the keys have changed them
    document *file, *loading;
    char *next_path; // to load once `loading` is done
    double load_started;
    shader_library shaders;

    // Until the user moves it, the camera is whichever the options name.
    orbit camera;
    bool camera_is_free;
    uint32_t camera_index;           // of the file's camera that was chosen last
    char numerals[MOST_NUMERALS][4]; // each is written once, since the refiner may be reading it
    bool arcball, split, guides, light_handles, magnifier, statistics, help, bare, fullscreen, quitting;
    double divider; // from 0 to 1

    bool playing;
    double last_tick;          // when playing last moved the time on
    uint32_t animation_choice; // from 1; 0 before any is chosen by key

    window_point pointer, pressed_at;
    drag_kind drag;
    bool dragged;
    uint32_t dragged_light;
    bool picks_pivot;
    double last_flight, last_motion; // times

    bool view_changed, overlay_changed;
    limn_frame_info plan; // valid if `planned`
    bool planned;
    int32_t quality;
    double quality_ms[QUALITY_LEVELS]; // what each level took when last used
    const limn_image *rasterized;      // the renderer's own, or NULL
    limn_image *kept_raster, *depths;  // copies, needed with guides only
    limn_render_stats raster_stats;
    refiner_report ray_report;
    limn_image *canvas; // what the window shows
    double present_ms;  // for the last overlay and copy to the screen

    char title[300];
    char notice[600];
    double notice_until;
    limn_error load_error, shader_error, draw_error; // each shown for as long as it holds
    limn_error reported;                             // the failure to draw that standard error has seen
} viewer;

// picture.c
// The frame that the window shows, at full quality.
limn_render_desc viewer_view(const viewer *v);
bool viewer_uses_rays(const viewer *v);
// Brings `plan` up to date with the state, and tells whether there is one.
bool viewer_plan(viewer *v);
// Call it before changing `camera`, which it takes over from the options if need be.
void viewer_move_camera(viewer *v);
// Draws the scene anew if anything has changed, or better if the camera has come to rest.
void viewer_update_picture(viewer *v);
// How long until the camera counts as at rest, if a better picture is then due; else a negative time.
double viewer_time_to_rest(const viewer *v);
// Puts the scene alone on the canvas.
bool viewer_compose_scene(viewer *v);
// Composes everything, and shows it.
void viewer_present(viewer *v);

// keys.c, mouse.c
void viewer_key(viewer *v, int32_t key);
// Moves the camera by the keys that are held, and tells whether any is.
bool viewer_fly(viewer *v);
// The line of the help for one key, or false past the last.
bool viewer_key_help(size_t index, const char **keys, const char **meaning);
void viewer_mouse(viewer *v, const limn_event *event);
void viewer_receive_pick(viewer *v);

// playback.c
// The moment on show, and the rectangle of the timeline, which is empty if nothing moves.
double playback_time(const viewer *v);
limn_rect playback_timeline(const viewer *v);
// Pauses at a moment, which is kept within the animation.
void playback_seek(viewer *v, double time);
void playback_scrub(viewer *v, window_point to);
// Moves the time on by the clock, and tells whether it is playing.
bool playback_advance(viewer *v);

// lights.c
// Where a light's handle is in the window. False if it is behind the eye.
bool light_handle_place(const viewer *v, uint32_t light, window_point *place);
// The light whose handle is at a point, or 0.
uint32_t light_handle_at(const viewer *v, window_point point);
void light_handle_drag(viewer *v, uint32_t light, window_point to);

// reload.c
void viewer_open(viewer *v, const char *path);
// Takes in a load that has ended, and starts one for files that have changed.
void viewer_follow_files(viewer *v);

// export.c
void viewer_save_screenshot(viewer *v);
void viewer_print_command(viewer *v);

// guides.c, overlay.c
void viewer_draw_guides(viewer *v);
void viewer_draw_overlay(viewer *v);
// Shows a line for a few seconds.
void viewer_notify(viewer *v, const char *format, ...) __attribute__((format(printf, 2, 3)));

// benchmark.c
bool viewer_benchmark(viewer *v, int32_t frames, limn_error *error);

#endif
