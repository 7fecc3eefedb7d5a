#include "cli/stats.h"

#include "cli/messages.h"

#include <math.h>
#include <stdlib.h>

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *times, size_t count) {
    qsort(times, count, sizeof *times, compare_times);
    return (times[(count - 1) / 2] + times[count / 2]) / 2;
}

static double to_microsecond(double ms) {
    return round(ms * 1000) / 1000;
}

// Adding 0 turns -0 into 0.
static json_t *row_as_json(const double row[4]) {
    return json_pack("[ffff]", row[0] + 0.0, row[1] + 0.0, row[2] + 0.0, row[3] + 0.0);
}

static json_t *matrix_as_json(const limn_mat4 *matrix) {
    return json_pack("[oooo]", row_as_json(matrix->m[0]), row_as_json(matrix->m[1]),
                     row_as_json(matrix->m[2]), row_as_json(matrix->m[3]));
}

static json_t *camera_as_json(const limn_frame_info *frame) {
    limn_mat4 view;
    const bool has_view = limn_mat4_invert(frame->camera_to_world, &view);
    return json_pack("{ss si si so so so}", "type",
                     frame->camera.projection == LIMN_ORTHOGRAPHIC ? "orthographic" : "perspective", "width",
                     frame->settings.width, "height", frame->settings.height, "camera_to_world",
                     matrix_as_json(&frame->camera_to_world), "view",
                     has_view ? matrix_as_json(&view) : json_null(), "projection",
                     matrix_as_json(&frame->projection));
}

void stats_add_drawing(job_stats *stats, size_t place, const limn_render_stats *drawn) {
    limn_render_stats *sum = &stats->drawn;
    stats->render_ms[place] += drawn->render_ms;
    sum->prepare_ms = fmax(sum->prepare_ms, drawn->prepare_ms);
    sum->visible |= drawn->visible;
    sum->rays.eye += drawn->rays.eye;
    sum->rays.eye_hits += drawn->rays.eye_hits;
    sum->rays.reflected += drawn->rays.reflected;
    sum->rays.refracted += drawn->rays.refracted;
    sum->rays.shadow += drawn->rays.shadow;
}

bool stats_add_frame(job_stats *stats, int32_t number, const limn_frame_info *frame, limn_error *error) {
    json_t *entry = json_pack("{si sf so}", "frame", number, "time", fmax(frame->settings.time, 0), "camera",
                              camera_as_json(frame));
    return json_array_append_new(stats->frames, entry) == 0 || refuse(error, "out of memory");
}

json_t *stats_as_json(const limn_context *context, const limn_scene *scene, const char *input,
                      job_stats *stats) {
    const limn_ray_counts counts = stats->drawn.rays;
    json_t *rays = json_pack("{sI sI sI sI sI}", "eye", (json_int_t)counts.eye, "eye_hits",
                             (json_int_t)counts.eye_hits, "reflected", (json_int_t)counts.reflected,
                             "refracted", (json_int_t)counts.refracted, "shadow", (json_int_t)counts.shadow);
    return json_pack("{so ss si sI sf sf sf sf so sO sO*}", "input", json_from_text(input), "isa",
                     limn_isa_name(limn_context_isa(context)), "threads", limn_context_threads(context),
                     "triangles", (json_int_t)limn_scene_describe(scene).triangles, "load_ms",
                     to_microsecond(stats->load_ms), "prepare_ms", to_microsecond(stats->drawn.prepare_ms),
                     "render_ms", to_microsecond(median(stats->render_ms, json_array_size(stats->frames))),
                     "write_ms", to_microsecond(stats->write_ms), "rays", rays, "camera",
                     json_object_get(json_array_get(stats->frames, 0), "camera"), "frames",
                     json_array_size(stats->frames) > 1 ? stats->frames : NULL);
}
