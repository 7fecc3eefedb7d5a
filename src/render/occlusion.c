#include "render/occlusion.h"

#include "base/pool.h"
#include "image/image.h"

enum {
    PLANES = 3,
    REACH = 6, // pixels, of the blur and the lookup together
    ROWS_A_JOB = 8,
};

void occlusion_map_free(limn_context *context, occlusion_map *map) {
    limn_image_destroy(map->depths);
    memory_free(context, map->memory);
    *map = (occlusion_map){0};
}

static bool allocate(occlusion_map *map, limn_context *context, int32_t width, int32_t height,
                     limn_error *error) {
    map->stride = ROUND_UP(width, OCCLUSION_BORDER) + 2 * OCCLUSION_BORDER;
    const size_t plane = (size_t)map->stride * (height + 2 * OCCLUSION_BORDER);
    map->memory = memory_zeroed(context, plane, PLANES * sizeof(float), error);
    if (map->memory == NULL) {
        return false;
    }
    map->distances = map->memory + (map->stride + 1) * OCCLUSION_BORDER;
    map->hidden = map->distances + plane;
    map->scratch = map->hidden + plane;
    const limn_image_desc desc = {
        .width = width, .height = height, .format = LIMN_FORMAT_R32F, .linear = true};
    map->depths = image_create_uncleared(context, &desc, error);
    return map->depths != NULL;
}

bool occlusion_map_provide(occlusion_map *map, const frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const bool wanted = settings->pass == LIMN_PASS_COLOR && settings->occlusion_distance > 0;
    if (!wanted || map->depths == NULL || map->depths->desc.width != settings->width ||
        map->depths->desc.height != settings->height) {
        occlusion_map_free(context, map);
    }
    const limn_rect region = settings->region;
    // A wide line or point shows positions that lie outside the region.
    const int32_t margin = REACH + (int32_t)MAX(settings->point_size, settings->line_width);
    const int32_t left = MAX(region.x - margin, 0) / OCCLUSION_BORDER * OCCLUSION_BORDER; // for aligned loads
    const int32_t top = MAX(region.y - margin, 0);
    map->area = (limn_rect){left, top, MIN(region.x + region.width + margin, settings->width) - left,
                            MIN(region.y + region.height + margin, settings->height) - top};
    return !wanted || map->depths != NULL || allocate(map, context, settings->width, settings->height, error);
}

typedef struct stage {
    const occlusion_job *job;
    void (*make_row)(const occlusion_job *job, int32_t y);
    int32_t top, rows;
} stage;

static bool make_rows(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    const stage *step = user;
    const int32_t first = (int32_t)index * ROWS_A_JOB;
    for (int32_t row = first; row < MIN(first + ROWS_A_JOB, step->rows); row++) {
        step->make_row(step->job, step->top + row);
    }
    return true;
}

bool occlusion_map_compute(const occlusion_map *map, const frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const occlusion_job job = {
        map, current,
        camera_projection(&current->camera, (double)settings->width / settings->height, current->prepared)};
    stage stages[] = {
        // Of the whole frame, since what lies outside a region dims what is in it.
        {&job, KERNEL_FOR(context->isa, occlusion_find_distances), 0, settings->height},
        {&job, KERNEL_FOR(context->isa, occlusion_search_horizons), map->area.y, map->area.height},
        {&job, KERNEL_FOR(context->isa, occlusion_blur_down), map->area.y, map->area.height},
    };
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(stages); i++) {
        ok = pool_run(context, DIVIDE_UP(stages[i].rows, ROWS_A_JOB), make_rows, &stages[i], error);
    }
    return ok;
}
