// Hands out tiles to the threads. With adaptive sampling that happens twice: a survey takes every pixel's
// first samples, then those pixels get more whose samples, or whose neighbours, disagree.
#include "render/ray/paths.h"

#include "base/numbers.h"
#include "base/pool.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

// Differences that call for more samples, in the square root of light, which is near to how the eye sees
// them.
static const float CONTRAST_WITHIN = 0.03F;
static const float CONTRAST_BETWEEN = 0.05F;
static const double SURVEY_SHARE = 0.5; // of the time, as a guess for reporting progress

typedef struct surveyed_pixel {
    float sum[4];
    bool uneven;
} surveyed_pixel;

typedef struct ray_frame {
    const frame *current;
    ray_worker **workers;
    limn_rect area; // the pixels that the jobs cover now
    size_t tile_count;
    atomic_size_t tiles_done;
    double progress_from, progress_to;

    // The survey reaches one pixel past the region, so that its edge is refined as in the whole frame.
    limn_rect surveyed_area;
    surveyed_pixel *survey;
    visibility_buffer visibility; // of the same area
} ray_frame;

static surveyed_pixel *surveyed(const ray_frame *rays, int32_t x, int32_t y) {
    const limn_rect area = rays->surveyed_area;
    const int32_t column = CLAMP(x - area.x, 0, area.width - 1);
    return &rays->survey[(size_t)CLAMP(y - area.y, 0, area.height - 1) * area.width + column];
}

static bool is_contrast(float a, float b, float limit) {
    return fabsf(sqrtf(MAX(a, 0)) - sqrtf(MAX(b, 0))) > limit;
}

static bool needs_more_samples(const ray_frame *rays, int32_t x, int32_t y) {
    const surveyed_pixel *pixel = surveyed(rays, x, y);
    const float limit = CONTRAST_BETWEEN * sqrtf((float)rays->current->settings.samples);
    bool needs = pixel->uneven;
    for (int32_t side = 0; side < 4 && !needs; side++) {
        const int32_t step = side % 2 * 2 - 1;
        const surveyed_pixel *neighbour = surveyed(rays, side < 2 ? x + step : x, side < 2 ? y : y + step);
        needs = neighbour->uneven; // noise that its own few samples happened to miss
        for (int32_t c = 0; c < 4; c++) {
            needs |= is_contrast(pixel->sum[c], neighbour->sum[c], limit);
        }
    }
    return needs;
}

typedef enum pixel_choice {
    ALL_PIXELS,
    SETTLED_PIXELS,
    UNSETTLED_PIXELS,
} pixel_choice;

// Pixels go in the order of a Z curve, so that each 4, 16 or 64 in a row make a square.
static void list_pixels(const ray_frame *rays, size_t tile, pixel_choice choice, pixel_list *pixels) {
    const limn_rect area = rays->area;
    const size_t columns = DIVIDE_UP(area.width, RAY_TILE_SIZE);
    const int32_t left = area.x + (int32_t)(tile % columns) * RAY_TILE_SIZE;
    const int32_t top = area.y + (int32_t)(tile / columns) * RAY_TILE_SIZE;
    int32_t count = 0;
    for (int32_t z = 0; z < RAY_TILE_PIXELS; z++) {
        const int32_t x = left + ((z & 1) | (z >> 1 & 2) | (z >> 2 & 4) | (z >> 3 & 8) | (z >> 4 & 16));
        const int32_t y = top + ((z >> 1 & 1) | (z >> 2 & 2) | (z >> 3 & 4) | (z >> 4 & 8) | (z >> 5 & 16));
        if (x >= area.x + area.width || y >= area.y + area.height ||
            (choice != ALL_PIXELS && needs_more_samples(rays, x, y) != (choice == UNSETTLED_PIXELS))) {
            continue;
        }
        for (int32_t c = 0; c < 4 && choice != ALL_PIXELS; c++) {
            pixels->sum[c][count] = surveyed(rays, x, y)->sum[c];
        }
        pixels->x[count] = x;
        pixels->y[count++] = y;
    }
    pixels->count = count;
}

static bool end_tile(ray_frame *rays, const ray_worker *worker, limn_error *error) {
    const limn_render_desc *settings = &rays->current->settings;
    const double done = (double)(atomic_fetch_add(&rays->tiles_done, 1) + 1) / (double)rays->tile_count;
    if (worker->failed) {
        return fail_memory(error);
    }
    if (worker->thread == 0 && settings->progress != NULL &&
        !settings->progress(settings->progress_user,
                            rays->progress_from + (rays->progress_to - rays->progress_from) * done)) {
        return fail(error, LIMN_ERROR_CANCELLED, "the frame was cancelled");
    }
    return true;
}

static bool draw_tile(void *user, size_t tile, int32_t thread, limn_error *error) {
    ray_frame *rays = user;
    ray_worker *worker = rays->workers[thread];
    pixel_list *pixels = &worker->pixels;
    const limn_isa isa = rays->current->prepared->context->isa;
    const int32_t samples = rays->current->settings.samples;
    list_pixels(rays, tile, ALL_PIXELS, pixels);
    KERNEL_FOR(isa, sample_pixels)(worker, 0, samples);
    if (rays->survey == NULL) {
        KERNEL_FOR(isa, write_pixels)(worker, samples);
    }
    for (int32_t i = 0; i < pixels->count && rays->survey != NULL; i++) {
        surveyed_pixel *pixel = surveyed(rays, pixels->x[i], pixels->y[i]);
        pixel->uneven = false;
        for (int32_t c = 0; c < 4; c++) {
            pixel->sum[c] = pixels->sum[c][i];
            pixel->uneven |= is_contrast(pixels->darkest[c][i], pixels->brightest[c][i], CONTRAST_WITHIN);
        }
    }
    return end_tile(rays, worker, error);
}

static bool refine_tile(void *user, size_t tile, int32_t thread, limn_error *error) {
    ray_frame *rays = user;
    ray_worker *worker = rays->workers[thread];
    const limn_isa isa = rays->current->prepared->context->isa;
    const limn_render_desc *settings = &rays->current->settings;
    list_pixels(rays, tile, SETTLED_PIXELS, &worker->pixels);
    KERNEL_FOR(isa, write_pixels)(worker, settings->samples);
    list_pixels(rays, tile, UNSETTLED_PIXELS, &worker->pixels);
    KERNEL_FOR(isa, sample_pixels)(worker, settings->samples, settings->max_samples);
    KERNEL_FOR(isa, write_pixels)(worker, settings->max_samples);
    return end_tile(rays, worker, error);
}

static bool run_tiles(ray_frame *rays, limn_rect area, pool_job *job, double progress_to, limn_error *error) {
    rays->area = area;
    rays->tile_count = (size_t)DIVIDE_UP(area.width, RAY_TILE_SIZE) * DIVIDE_UP(area.height, RAY_TILE_SIZE);
    rays->progress_from = rays->progress_to;
    rays->progress_to = progress_to;
    atomic_store(&rays->tiles_done, 0);
    return pool_run(rays->current->prepared->context, rays->tile_count, job, rays, error);
}

static bool draw_adaptively(ray_frame *rays, limn_error *error) {
    limn_context *context = rays->current->prepared->context;
    const limn_rect area = rays->surveyed_area;
    rays->survey = memory_allocate(context, (size_t)area.width * area.height, sizeof(surveyed_pixel), error);
    const bool ok = rays->survey != NULL && run_tiles(rays, area, draw_tile, SURVEY_SHARE, error) &&
                    run_tiles(rays, rays->current->settings.region, refine_tile, 1, error);
    memory_free(context, rays->survey);
    return ok;
}

static bool create_workers(ray_frame *rays, const ray_scene *traced, limn_error *error) {
    limn_context *context = rays->current->prepared->context;
    context_reset_frame_memory(context);
    rays->workers = context_frame_allocate(context, 0, context->threads * sizeof(ray_worker *), error);
    for (int32_t thread = 0; rays->workers != NULL && thread < context->threads; thread++) {
        ray_worker *worker = context_frame_allocate(context, thread, sizeof *worker, error);
        if (worker == NULL) {
            return false;
        }
        rays->workers[thread] = memset(worker, 0, sizeof *worker);
        worker->current = rays->current;
        worker->traced = traced;
        worker->visibility = &rays->visibility;
        worker->thread = thread;
    }
    return rays->workers != NULL;
}

bool ray_engine_draw(const frame *current, const ray_scene *traced, limn_render_stats *stats,
                     limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    const limn_rect area = rect_with_margin(settings->region, 1, settings);
    ray_frame rays = {.current = current, .surveyed_area = area, .visibility = {.area = area}};
    ray_scene view = *traced;
    view.has_textures |= current->prepared->materials[0].keeps_uvs;
    // A lens has no single eye to rasterize from.
    const bool rasterizes = settings->engine == LIMN_ENGINE_HYBRID && current->camera.desc.aperture == 0;
    const bool ok =
        (!rasterizes || visibility_draw(current, traced, &rays.visibility, error)) &&
        create_workers(&rays, &view, error) &&
        (settings->max_samples > settings->samples ? draw_adaptively(&rays, error)
                                                   : run_tiles(&rays, settings->region, draw_tile, 1, error));
    memory_free(current->prepared->context, rays.visibility.seen);
    if (!ok) {
        return false;
    }
    for (int32_t thread = 0; thread < current->prepared->context->threads; thread++) {
        const limn_ray_counts *counts = &rays.workers[thread]->counts;
        ray_counts_add(&stats->rays, counts);
    }
    stats->visible = stats->rays.eye_hits > 0;
    return true;
}
