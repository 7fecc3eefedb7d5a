#include "render/occlusion.h"

#include "base/pool.h"
#include "image/image.h"

#include <math.h>

enum {
    PLANES = 3,
    REACH = 6, // pixels, of the blur and the lookup together
    ROWS_A_JOB = 8,
    // Whatever the region, the map takes in the whole view. So only a limit on its size bounds the memory.
    MOST_PIXELS = 1 << 24,
};

void occlusion_map_free(limn_context *context, occlusion_map *map) {
    limn_image_destroy(map->depths);
    memory_free(context, map->memory);
    *map = (occlusion_map){0};
}

static bool allocate(occlusion_map *map, limn_context *context, limn_error *error) {
    const int32_t width = map->width;
    const int32_t height = map->height;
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

// Of the map's pixels, which are `scale` times as many a side as the frame's.
static limn_rect area_for_region(const occlusion_map *map, const limn_render_desc *settings, double scale) {
    const limn_rect region = settings->region;
    // A wide line or point shows positions that lie outside the region. Rounding takes up the rest.
    const int32_t margin = REACH + (int32_t)MAX(settings->point_size, settings->line_width) + 2;
    const int32_t left = MAX((int32_t)(region.x * scale) - margin, 0) / OCCLUSION_BORDER *
                         OCCLUSION_BORDER; // for aligned loads
    const int32_t top = MAX((int32_t)(region.y * scale) - margin, 0);
    const int32_t right = MIN((int32_t)((region.x + region.width) * scale) + margin, map->width);
    const int32_t bottom = MIN((int32_t)((region.y + region.height) * scale) + margin, map->height);
    return (limn_rect){left, top, right - left, bottom - top};
}

bool occlusion_map_provide(occlusion_map *map, const frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    limn_context *context = current->prepared->context;
    const double pixels = (double)settings->width * settings->height;
    const int32_t height = (int32_t)(settings->height * sqrt(MIN(MOST_PIXELS / pixels, 1)));
    const int32_t width = DIVIDE_UP(settings->width * height, settings->height);
    const bool wanted = settings->pass == LIMN_PASS_COLOR && settings->occlusion_distance > 0;
    if (!wanted || map->depths == NULL || map->width != width || map->height != height) {
        occlusion_map_free(context, map);
    }
    const double scale = (double)height / settings->height;
    map->width = width;
    map->height = height;
    map->pixel_size = current->pixel_size / scale;
    map->area = area_for_region(map, settings, scale);
    return !wanted || map->depths != NULL || allocate(map, context, error);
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
    limn_context *context = current->prepared->context;
    const occlusion_job job = {map, current, frame_projection(current)};
    stage stages[] = {
        // Of the whole frame, since what lies outside a region dims what is in it.
        {&job, KERNEL_FOR(context->isa, occlusion_find_distances), 0, map->height},
        {&job, KERNEL_FOR(context->isa, occlusion_search_horizons), map->area.y, map->area.height},
        {&job, KERNEL_FOR(context->isa, occlusion_blur_down), map->area.y, map->area.height},
    };
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(stages); i++) {
        ok = pool_run(context, DIVIDE_UP(stages[i].rows, ROWS_A_JOB), make_rows, &stages[i], error);
    }
    return ok;
}
