#include "cli/shoot.h"

#include "cli/frame.h"
#include "cli/stats.h"

#include <stdlib.h>
#include <string.h>

static void note_used_file(void *user, const char *path) {
    shoot *take = user;
    char **grown = reallocarray(take->used_files, take->used_count + 1, sizeof *grown);
    if (grown != NULL) {
        take->used_files = grown;
        grown[take->used_count] = strdup(path);
    }
    take->used_files_lost |= grown == NULL || grown[take->used_count++] == NULL;
}

bool shoot_load(shoot *take, limn_context *context, limn_load_desc load, limn_error *error) {
    load.uses_file = note_used_file;
    load.uses_file_user = take;
    const double start = now_ms();
    take->scene = limn_scene_load(context, take->job->input, &load, error);
    take->load_ms = now_ms() - start;
    return take->scene != NULL && (!take->used_files_lost || refuse(error, "out of memory"));
}

static int32_t repeats_of(const render_options *options) {
    return options->repeat != 0 ? options->repeat : 1;
}

bool shoot_prepare(shoot *take, limn_context *context, limn_error *error) {
    const render_options *options = take->options;
    take->meter = progress_begin(1);
    take->repeat_ms = calloc(repeats_of(options), sizeof *take->repeat_ms);
    if (take->repeat_ms == NULL) {
        return refuse(error, "out of memory");
    }
    int32_t frames = 0;
    take->renderer = limn_renderer_create(context, take->scene, error);
    return take->renderer != NULL &&
           limn_renderer_plan(take->renderer, &options->frame, &take->first, error) &&
           (take->job->frames != 0 ||
            (sequence_length(&take->first, frame_rate_or_default(options->rate), &frames, error) &&
             plan_set_frames(take->job, options, frames, error)));
}

void shoot_free(shoot *take) {
    free(take->repeat_ms);
    for (size_t i = 0; i < take->used_count; i++) {
        free(take->used_files[i]);
    }
    free(take->used_files);
    limn_renderer_destroy(take->renderer);
    limn_scene_destroy(take->scene);
}

limn_image_desc shoot_image_shape(const shoot *take) {
    const limn_rect region = take->first.settings.region;
    return (limn_image_desc){.width = region.width,
                             .height = region.height,
                             .format = frame_format_for(take->job->type, take->first.settings.pass)};
}

static limn_render_desc describe_frame(const shoot *take, int32_t number) {
    limn_render_desc frame = take->options->frame;
    frame.format = shoot_image_shape(take).format;
    sequence_advance(&take->first, frame_rate_or_default(take->options->rate), number, take->job->frames,
                     &frame);
    return frame;
}

bool shoot_plan_frame(const shoot *take, int32_t frame, limn_frame_info *info, limn_error *error) {
    const limn_render_desc desc = describe_frame(take, frame);
    return limn_renderer_plan(take->renderer, &desc, info, error);
}

// The options may bring a hook of their own, which can cancel.
static bool note_progress(void *user, double of_drawing) {
    shoot *take = user;
    const limn_render_desc *given = &take->options->frame;
    const double of_part = (take->repeat + of_drawing) / repeats_of(take->options);
    const double of_frame = (take->part.top + of_part * take->part.rows) / take->first.settings.region.height;
    return progress_hook(&take->meter, of_frame) &&
           (given->progress == NULL || given->progress(given->progress_user, of_frame));
}

const limn_image *shoot_draw(shoot *take, frame_part part, limn_render_stats *drawn, limn_error *error) {
    limn_render_desc frame = describe_frame(take, part.frame);
    frame.region = take->first.settings.region;
    frame.region.y += part.top;
    frame.region.height = part.rows;
    frame.progress = note_progress;
    frame.progress_user = take;
    take->part = part;
    const limn_image *image = NULL;
    for (take->repeat = 0; take->repeat < repeats_of(take->options); take->repeat++) {
        image = limn_renderer_draw(take->renderer, &frame, error);
        if (image == NULL || !(note_progress(take, 1) || refuse(error, "the frame was cancelled"))) {
            return NULL;
        }
        *drawn = limn_renderer_stats(take->renderer);
        take->repeat_ms[take->repeat] = drawn->render_ms;
    }
    drawn->render_ms = median(take->repeat_ms, take->repeat);
    return image;
}
