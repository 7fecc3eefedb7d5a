// Hands out tiles to the threads. With adaptive sampling that happens twice: a survey takes every pixel's
// first samples, then those pixels get more whose samples, or whose neighbours, disagree.
#include "render/ray/paths.h"

#include "base/numbers.h"
#include "base/pool.h"
#include "base/vector.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

static const double SURVEY_SHARE = 0.5; // of the time, as a guess for reporting progress

typedef struct ray_frame {
    const frame *current;
    ray_worker **workers;
    limn_rect area; // the pixels that the jobs cover now
    size_t tile_count;
    atomic_size_t tiles_done;
    double progress_from, progress_to;

    pixel_survey survey;
    visibility_buffer visibility; // of the same area
} ray_frame;

static void list_pixels(const ray_frame *rays, size_t tile, pixel_list *pixels) {
    const limn_rect area = rays->area;
    const size_t columns = DIVIDE_UP(area.width, RAY_TILE_SIZE);
    const int32_t left = (int32_t)(tile % columns) * RAY_TILE_SIZE;
    const int32_t top = (int32_t)(tile / columns) * RAY_TILE_SIZE;
    const limn_rect within = {area.x + left, area.y + top, area.width - left, area.height - top};
    KERNEL_FOR(rays->current->prepared->context->isa, list_tile)(within, pixels);
}

static bool end_tile(ray_frame *rays, const ray_worker *worker, limn_error *error) {
    const limn_render_desc *settings = &rays->current->settings;
    const size_t before = atomic_fetch_add_explicit(&rays->tiles_done, 1, memory_order_relaxed);
    const double done = (double)(before + 1) / (double)rays->tile_count;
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
    list_pixels(rays, tile, pixels);
    KERNEL_FOR(isa, sample_pixels)(worker, 0, samples);
    if (rays->survey.pixels == NULL) {
        KERNEL_FOR(isa, write_pixels)(worker, pixels, samples);
    } else {
        KERNEL_FOR(isa, survey_record)(&rays->survey, pixels);
    }
    return end_tile(rays, worker, error);
}

static bool refine_tile(void *user, size_t tile, int32_t thread, limn_error *error) {
    ray_frame *rays = user;
    ray_worker *worker = rays->workers[thread];
    const limn_isa isa = rays->current->prepared->context->isa;
    const limn_render_desc *settings = &rays->current->settings;
    list_pixels(rays, tile, &worker->settled);
    KERNEL_FOR(isa, survey_divide)(&rays->survey, settings->samples, &worker->settled, &worker->pixels);
    KERNEL_FOR(isa, write_pixels)(worker, &worker->settled, settings->samples);
    KERNEL_FOR(isa, sample_pixels)(worker, settings->samples, settings->max_samples);
    KERNEL_FOR(isa, write_pixels)(worker, &worker->pixels, settings->max_samples);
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
    const limn_rect area = rays->survey.area;
    rays->survey.pixels =
        context_frame_allocate(context, 0, (size_t)area.width * area.height * sizeof(surveyed_pixel), error);
    return rays->survey.pixels != NULL && run_tiles(rays, area, draw_tile, SURVEY_SHARE, error) &&
           run_tiles(rays, rays->current->settings.region, refine_tile, 1, error);
}

// More samples need less filtering each. With the fourth root of their number, textures come out as sharp as
// the rasterizer's at four samples, and sharper at many.
static view_basis view_basis_of(const frame *current) {
    const limn_mat4 *camera = &current->camera.transform;
    return (view_basis){
        .eye = limn_vec3_sub(mat4_column(camera, 3), current->origin),
        .forwards = limn_vec3_scale(mat4_column(camera, 2), -1),
        .step = {limn_vec3_scale(mat4_column(camera, 0), current->pixel_size),
                 limn_vec3_scale(mat4_column(camera, 1), -current->pixel_size)},
        .axis_x = (float)(frame_axis_x(current) - 0.5),
        .spacing = (float)MAX(1 / sqrt(sqrt(current->settings.samples)), 0.25),
        .parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC,
    };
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
        worker->view = view_basis_of(rays->current);
        worker->only_depth = rays->current->settings.pass == LIMN_PASS_DEPTH && !traced->has_cutouts;
        worker->thread = thread;
    }
    return rays->workers != NULL;
}

bool ray_engine_draw(const frame *current, const ray_scene *traced, limn_render_stats *stats,
                     limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    const limn_rect area = rect_with_margin(settings->region, 1, settings);
    ray_frame rays = {.current = current, .survey = {.area = area}, .visibility = {.area = area}};
    ray_scene view = *traced;
    view.has_textures |= current->prepared->materials[0].keeps_uvs;
    // A lens has no single eye to rasterize from.
    const bool rasterizes = settings->engine == LIMN_ENGINE_HYBRID && current->camera.desc.aperture == 0;
    const bool ok =
        (!rasterizes || visibility_draw(current, traced, &rays.visibility, error)) &&
        create_workers(&rays, &view, error) &&
        (settings->max_samples > settings->samples ? draw_adaptively(&rays, error)
                                                   : run_tiles(&rays, settings->region, draw_tile, 1, error));
    visibility_free(current->prepared->context, &rays.visibility);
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
