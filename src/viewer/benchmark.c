// limn view --benchmark: what a frame in the window costs beside the bare render of the same frame.
#include "viewer/viewer.h"

#include <stdlib.h>

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *times, int32_t count) {
    qsort(times, count, sizeof *times, compare_times);
    return times[count / 2];
}

// Orbits once around, as a drag would. Without `adapts` the camera counts as at rest, so quality is full.
static void orbit_once(viewer *v, int32_t frames, bool adapts, double *times) {
    double *render_times = times + frames;
    int32_t lowered = 0;
    const double began = now_seconds();
    for (int32_t i = 0; i < frames; i++) {
        const double start = now_seconds();
        (void)limn_window_wait(v->window, 0);
        viewer_move_camera(v);
        orbit_turntable(&v->camera, (view_point){0, 0}, (view_point){4.0 / frames, 0},
                        up_direction(v->plan.settings.up));
        v->last_motion = adapts ? v->last_motion : 0;
        viewer_update_picture(v);
        viewer_present(v);
        times[i] = (now_seconds() - start) * 1000;
        render_times[i] = v->raster_stats.render_ms;
        lowered += v->quality > 0;
    }
    printf("\"%s\": {\"fps\": %.1f, \"window_ms\": %.3f, \"render_ms\": %.3f, \"lowered_frames\": %d}",
           adapts ? "moving" : "full_quality", frames / (now_seconds() - began), median(times, frames),
           median(render_times, frames), lowered);
}

bool viewer_benchmark(viewer *v, int32_t frames, limn_error *error) {
    v->options.frame.engine = LIMN_ENGINE_RASTER;
    v->statistics = v->view_changed = true;
    viewer_update_picture(v);
    if (v->rasterized == NULL) {
        return refuse(error, "--benchmark needs a view that the rasterizer can draw");
    }
    double *times = calloc(frames, 2 * sizeof *times);
    if (times == NULL) {
        return refuse(error, "out of memory");
    }
    printf("{\"width\": %d, \"height\": %d, ", v->size.width, v->size.height);
    orbit_once(v, frames, false, times);
    printf(", ");
    orbit_once(v, frames, true, times);
    printf("}\n");
    free(times);
    return v->draw_error.status == LIMN_OK || refuse(error, "not every frame could be drawn");
}
