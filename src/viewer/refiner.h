// The ray engine on a thread of its own, so that input never waits for it. It starts each view coarse, and
// ends with the very picture that `limn render` gives. It also answers picks, since they need the same rays.
#ifndef VIEWER_REFINER_H
#define VIEWER_REFINER_H

#include <limn/limn.h>
#include <limn/window.h>

typedef struct refiner refiner;

typedef struct refiner_report {
    bool has_picture; // of some view of this scene, if not yet of the latest
    bool finished;    // the latest view is done, or has failed
    double fraction_done;
    double milliseconds; // for the final picture so far
    limn_ray_counts rays;
    limn_error error;
} refiner_report;

refiner *refiner_start(const limn_context_desc *setup, limn_window *window, limn_error *error);
void refiner_stop(refiner *rays);

// Drops all work, and waits until the old scene and any shaders are no longer in use.
void refiner_set_scene(refiner *rays, const limn_scene *scene);
// Starts on a new view; NULL just drops the old one.
void refiner_request(refiner *rays, const limn_render_desc *view);

// Whether there is anything new since the last call.
bool refiner_poll(refiner *rays, refiner_report *report);
// Copies the picture so far, from a column on.
void refiner_copy(refiner *rays, limn_image *to, int32_t left);

void refiner_ask_pick(refiner *rays, const limn_render_desc *view, double x, double y);
bool refiner_take_pick(refiner *rays, limn_pick *pick);

#endif
