#include "cli/schedule.h"

#include <stdlib.h>
#include <sys/param.h>

enum {
    MOST_WHOLE_PIXELS = 1 << 24, // a larger frame is a poster
    POSTER_STRIP_PIXELS = 1 << 22,
    MOST_VIDEO_PIXELS = 1 << 26, // a frame of video is drawn whole
    TILE_HEIGHT = 64,            // the rasterizer's
    STRIPS_A_HAND = 8,   // so that one who gets the costly part of a picture does not hold up the rest
    THINNEST_STRIP = 16, // since each one costs a pass over the geometry, and a row above and below
};

static int32_t choose_strip_height(const shoot *take, int32_t frames, int32_t hands) {
    const limn_image_desc image = shoot_image_shape(take);
    if (job_is_video(take->job)) { // its planes follow each other, so a frame must be there at once
        return image.height;
    }
    if (take->options->strip_height != 0) {
        return MIN(take->options->strip_height, image.height);
    }
    int32_t rows = image.height;
    if (image.width * image.height > MOST_WHOLE_PIXELS) {
        rows = POSTER_STRIP_PIXELS / image.width / TILE_HEIGHT * TILE_HEIGHT;
        rows /= take->first.settings.exact_transparency == LIMN_SWITCH_ON ? 4 : 1; // it keeps every layer
    }
    if (frames < hands) {
        const int64_t share = (int64_t)image.height * frames / hands / STRIPS_A_HAND;
        rows = MIN(rows, MAX((int32_t)share / THINNEST_STRIP, 1) * THINNEST_STRIP);
    }
    return rows;
}

bool schedule_make(schedule *parts, const shoot *take, int32_t hands, limn_error *error) {
    const render_job *job = take->job;
    const limn_image_desc image = shoot_image_shape(take);
    if (job_is_video(job) && image.width * image.height > MOST_VIDEO_PIXELS) {
        return refuse(error,
                      "%s: %dx%d is too large for video, which holds up to 8192x8192 pixels a frame; write "
                      "numbered images, or '--format ppm -o -'",
                      job->outputs[0], image.width, image.height);
    }
    *parts = (schedule){.slots = calloc((size_t)job->chosen + 1, sizeof *parts->slots)};
    if (parts->slots == NULL) {
        return refuse(error, "out of memory");
    }
    for (int32_t slot = 0; slot < job->chosen; slot++) {
        if (!job_skips(job, take->options, slot)) {
            parts->slots[parts->frame_count++] = slot;
        }
    }
    parts->height = image.height;
    parts->strip_height = choose_strip_height(take, parts->frame_count, hands);
    parts->strips = howmany(parts->height, parts->strip_height);
    parts->part_count = (int64_t)parts->frame_count * parts->strips;
    return true;
}

frame_part schedule_part(const schedule *parts, const render_job *job, int64_t index) {
    const int32_t top = (int32_t)(index % parts->strips) * parts->strip_height;
    return (frame_part){job_frame(job, parts->slots[index / parts->strips]), top,
                        MIN(parts->strip_height, parts->height - top)};
}

const char *schedule_output(const schedule *parts, const render_job *job, int64_t index) {
    return job_output(job, parts->slots[index / parts->strips]);
}
