// What --stats tells of one input.
#ifndef CLI_STATS_H
#define CLI_STATS_H

#include "cli/json.h"

#include <limn/limn.h>

typedef struct job_stats {
    double load_ms, prepare_ms, write_ms;
    double *render_ms; // of each drawing, in room that the caller provides
    size_t drawings;
    limn_ray_counts rays;
    json_t *frames; // an array of times and cameras
} job_stats;

bool stats_add_frame(job_stats *stats, const limn_frame_info *frame, const limn_render_stats *drawn,
                     limn_error *error);

// Needs at least one frame. NULL when memory runs out.
json_t *stats_as_json(const limn_context *context, const limn_scene *scene, job_stats *stats);

#endif
