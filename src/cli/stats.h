// What --stats tells of one input.
#ifndef CLI_STATS_H
#define CLI_STATS_H

#include "cli/json.h"

#include <limn/limn.h>

typedef struct job_stats {
    double load_ms, write_ms;
    double *render_ms;       // of each frame, in room that the caller provides
    limn_render_stats drawn; // the sum of the rays, the longest preparation, and visible if any part was
    json_t *frames;          // an array of numbers, times and cameras
} job_stats;

// For all or part of the frame at that place in `frames`.
void stats_add_drawing(job_stats *stats, size_t place, const limn_render_stats *drawn);
bool stats_add_frame(job_stats *stats, int32_t number, const limn_frame_info *frame, limn_error *error);

// Sorts them.
double median(double *times, size_t count);

// Needs at least one frame. NULL when memory runs out.
json_t *stats_as_json(const limn_context *context, const limn_scene *scene, const char *input,
                      job_stats *stats);

#endif
