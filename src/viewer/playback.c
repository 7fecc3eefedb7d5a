// Time: playing, pausing and scrubbing. The moment is the options' own, so a printed command carries it.
#include "viewer/viewer.h"

#include <math.h>

enum {
    TIMELINE_HEIGHT = 20
};

double playback_time(const viewer *v) {
    return fmax(v->options.frame.time != 0 ? v->options.frame.time : v->plan.settings.time, 0);
}

limn_rect playback_timeline(const viewer *v) {
    const int32_t height = TIMELINE_HEIGHT * v->size.scale;
    return v->planned && v->plan.duration > 0 ? (limn_rect){0, v->size.height - height, v->size.width, height}
                                              : (limn_rect){0};
}

static void show_time(viewer *v, double time) {
    v->options.frame.time = time > 0 ? time : LIMN_NONE;
    v->view_changed = true;
    v->last_motion = now_seconds();
}

void playback_seek(viewer *v, double time) {
    v->playing = false;
    show_time(v, fmin(time, v->plan.duration));
}

void playback_scrub(viewer *v, window_point to) {
    playback_seek(v, to.x * v->plan.duration / v->size.width);
}

// By the clock, so a slow picture skips frames rather than slowing the motion.
bool playback_advance(viewer *v) {
    if (!v->playing || playback_timeline(v).width == 0) {
        return false;
    }
    const double now = now_seconds();
    show_time(v, fmod(playback_time(v) + now - v->last_tick, v->plan.duration));
    v->last_tick = now;
    return true;
}
