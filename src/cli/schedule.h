// What is left to do for one input, as a row of parts: frame after frame, each from the top down.
#ifndef CLI_SCHEDULE_H
#define CLI_SCHEDULE_H

#include "cli/shoot.h"

typedef struct schedule {
    int32_t *slots; // which of the job's chosen frames are to be drawn
    int32_t frame_count;
    int32_t height, strip_height, strips; // of a frame
    int64_t part_count;
} schedule;

// `hands` is the number of processes that are to be kept busy. Free `slots` afterwards, also on failure.
bool schedule_make(schedule *parts, const shoot *take, int32_t hands, limn_error *error);

frame_part schedule_part(const schedule *parts, const render_job *job, int64_t index);
const char *schedule_output(const schedule *parts, const render_job *job, int64_t index);

#endif
