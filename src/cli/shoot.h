// A loaded input, from which any part of any frame can be drawn.
#ifndef CLI_SHOOT_H
#define CLI_SHOOT_H

#include "cli/plan.h"
#include "cli/progress.h"

// Rows of the image that one frame of the sequence gives.
typedef struct frame_part {
    int32_t frame, top, rows;
} frame_part;

typedef struct shoot {
    const render_options *options; // the caller sets these two
    render_job *job;
    limn_scene *scene;
    limn_renderer *renderer;
    char **used_files;
    size_t used_count;
    bool used_files_lost; // for lack of memory
    double load_ms;
    limn_frame_info first;
    progress meter; // the caller counts its frames
    // The drawing that is under way.
    frame_part part;
    int32_t repeat;
    double *repeat_ms;
} shoot;

bool shoot_load(shoot *take, limn_context *context, limn_load_desc load, limn_error *error);
// Makes the renderer, and settles the number of frames if that is still open.
bool shoot_prepare(shoot *take, limn_context *context, limn_error *error);
void shoot_free(shoot *take);

// The size and format of each frame's image.
limn_image_desc shoot_image_shape(const shoot *take);
bool shoot_plan_frame(const shoot *take, int32_t frame, limn_frame_info *info, limn_error *error);

// The image lasts until the next drawing. With --repeat, the time in `drawn` is the median.
const limn_image *shoot_draw(shoot *take, frame_part part, limn_render_stats *drawn, limn_error *error);

#endif
