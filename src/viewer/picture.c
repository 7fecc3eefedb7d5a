// From the viewer's state to the scene's pixels.
#include "viewer/viewer.h"

#include "cli/paths.h"

#include <string.h>

static const double REST_SECONDS = 0.15;  // without motion, before the full picture is drawn
static const double FRAME_BUDGET_MS = 14; // leaves room for the rest of a sixtieth of a second

limn_render_desc viewer_view(const viewer *v) {
    limn_render_desc view = v->options.frame;
    view.width = v->size.width;
    view.height = v->size.height;
    view.shaders = v->shaders.shaders;
    if (v->camera_is_free) {
        view.camera = NULL;
        view.view = LIMN_VIEW_DEFAULT;
        view.viewpoint = orbit_viewpoint(&v->camera);
    }
    return view;
}

bool viewer_plan(viewer *v) {
    const limn_render_desc view = viewer_view(v);
    v->planned = v->file != NULL && limn_renderer_plan(v->file->renderer, &view, &v->plan, &v->draw_error);
    return v->planned;
}

bool viewer_uses_rays(const viewer *v) {
    return v->planned && (v->split || v->plan.settings.engine != LIMN_ENGINE_RASTER);
}

static bool uses_rasterizer(const viewer *v) {
    return v->planned && v->plan.settings.pass != LIMN_PASS_COST &&
           (v->split || v->plan.settings.engine == LIMN_ENGINE_RASTER);
}

void viewer_move_camera(viewer *v) {
    if (!v->camera_is_free && viewer_plan(v)) {
        v->camera = orbit_from_frame(&v->plan);
        v->camera_is_free = true;
    }
    v->view_changed = true;
    v->last_motion = now_seconds();
}

// The best level that was quick enough. A level that has not been used for a while gets another try.
static int32_t quality_for_motion(viewer *v) {
    int32_t level = 0;
    for (; level + 1 < QUALITY_LEVELS && v->quality_ms[level] > FRAME_BUDGET_MS; level++) {
        v->quality_ms[level] *= 0.995;
    }
    // A smaller picture is no help where the time goes on triangles.
    while (level > 1 && v->quality_ms[level] > 0.8 * v->quality_ms[level - 1]) {
        level--;
    }
    return level;
}

static limn_render_desc at_quality(limn_render_desc view, int32_t level) {
    if (level > 0) {
        view.samples = 1;
        view.anisotropy = 1;
        view.width = (view.width + level - 1) / level;
        view.height = (view.height + level - 1) / level;
    }
    return view;
}

// The guides hide behind the scene, so they need its depths. The renderer has only one image.
static void keep_depths(viewer *v, limn_render_desc view) {
    limn_image_destroy(v->depths);
    v->depths = NULL;
    if (v->rasterized != NULL && pixels_provide(v->context, &v->kept_raster, view.width, view.height, NULL)) {
        pixels_copy(v->rasterized, v->kept_raster, 0);
    }
    v->rasterized = v->rasterized != NULL ? v->kept_raster : NULL;
    view.pass = LIMN_PASS_DEPTH;
    view.format = LIMN_FORMAT_R32F;
    const limn_image *depths = limn_renderer_draw(v->file->renderer, &view, NULL);
    if (depths != NULL) {
        v->depths = limn_image_create(
            v->context, &(limn_image_desc){.width = view.width, .height = view.height, .format = view.format},
            NULL);
    }
    if (v->depths != NULL) { // four bytes a pixel, like a colour
        pixels_copy(depths, v->depths, 0);
    }
}

static void rasterize(viewer *v, int32_t quality) {
    limn_render_desc view = at_quality(viewer_view(v), quality);
    view.engine = LIMN_ENGINE_RASTER;
    v->rasterized = NULL;
    v->quality = uses_rasterizer(v) ? quality : 0;
    if (uses_rasterizer(v)) {
        v->rasterized = limn_renderer_draw(v->file->renderer, &view, &v->draw_error);
        v->raster_stats = limn_renderer_stats(v->file->renderer);
        v->quality_ms[quality] = v->raster_stats.render_ms;
    }
    if (v->guides && v->planned) {
        keep_depths(v, view);
    }
    v->overlay_changed = true;
}

double viewer_time_to_rest(const viewer *v) {
    const double left = v->last_motion + REST_SECONDS - now_seconds();
    return v->quality == 0 ? -1 : left > 0 ? left : 0;
}

static void start_view(viewer *v, int32_t quality) {
    v->view_changed = false;
    v->draw_error.status = LIMN_OK;
    viewer_plan(v);
    limn_render_desc view = viewer_view(v);
    view.engine = v->plan.settings.engine == LIMN_ENGINE_HYBRID ? LIMN_ENGINE_HYBRID : LIMN_ENGINE_RAY;
    refiner_request(v->rays, viewer_uses_rays(v) ? &view : NULL);
    rasterize(v, quality);
}

void viewer_update_picture(viewer *v) {
    const bool moving = now_seconds() < v->last_motion + REST_SECONDS;
    if (v->view_changed) {
        start_view(v, moving ? quality_for_motion(v) : 0);
        if (v->draw_error.status == LIMN_ERROR_UNSUPPORTED) { // CSG, which only rays can draw
            viewer_notify(v, "%s", v->draw_error.message);
            v->options.frame.engine = LIMN_ENGINE_RAY;
            v->split = false;
            start_view(v, 0);
        }
    } else if (v->quality > 0 && !moving) {
        rasterize(v, 0);
    }
    v->overlay_changed |= refiner_poll(v->rays, &v->ray_report);
}

bool viewer_compose_scene(viewer *v) {
    if (!pixels_provide(v->context, &v->canvas, v->size.width, v->size.height, &v->draw_error)) {
        return false;
    }
    const bool traced = viewer_uses_rays(v) && v->ray_report.has_picture;
    if (v->rasterized != NULL) {
        pixels_copy(v->rasterized, v->canvas, 0);
    } else if (!traced || v->split) {
        memset(pixel_at(v->canvas, 0, 0), 0x30, (size_t)v->size.width * v->size.height * 4);
    }
    if (traced) {
        refiner_copy(v->rays, v->canvas, v->split ? (int32_t)(v->divider * v->size.width) : 0);
    }
    return true;
}

// The title also tells a script when the picture is final.
static void update_title(viewer *v) {
    const bool working = v->quality > 0 || (viewer_uses_rays(v) && !v->ray_report.finished);
    const bool failing = v->load_error.status != LIMN_OK || v->shader_error.status != LIMN_OK ||
                         v->draw_error.status != LIMN_OK || v->ray_report.error.status != LIMN_OK;
    const char *state = v->loading != NULL ? "loading" : failing ? "error" : working ? "refining" : "ready";
    const char *engine = v->split ? "split" : viewer_uses_rays(v) ? "ray" : "raster";
    const document *named = v->file != NULL ? v->file : v->loading;
    char name[200];
    copy_safely(name, sizeof name, named != NULL ? last_component(named->path) : "");
    char title[sizeof v->title];
    (void)snprintf(title, sizeof title, "%s - limn (%s, %s)", name, engine, state);
    if (strcmp(title, v->title) != 0) {
        memcpy(v->title, title, sizeof title);
        limn_window_set_title(v->window, title);
    }
}

// Every frame fails alike, so only a change is told.
static void report_failure(viewer *v) {
    const limn_error *error = v->draw_error.status != LIMN_OK ? &v->draw_error : &v->ray_report.error;
    if (error->status == LIMN_OK) {
        v->reported.status = viewer_uses_rays(v) && !v->ray_report.finished ? v->reported.status : LIMN_OK;
    } else if (v->reported.status == LIMN_OK || strcmp(v->reported.message, error->message) != 0) {
        v->reported = *error;
        (void)report_error(v->file != NULL ? v->file->path : NULL, error);
    }
}

void viewer_present(viewer *v) {
    const double start = now_seconds();
    v->overlay_changed = false;
    // The window keeps the old picture for the moment that the first rays take.
    const bool awaits_rays =
        viewer_uses_rays(v) && !v->split && !v->ray_report.has_picture && !v->ray_report.finished;
    if (!awaits_rays && viewer_compose_scene(v)) {
        if (v->guides && v->planned && !v->bare) {
            viewer_draw_guides(v);
        }
        viewer_draw_overlay(v);
        (void)limn_window_show(v->window, v->canvas, &v->draw_error);
    }
    report_failure(v);
    update_title(v);
    v->present_ms = (now_seconds() - start) * 1000;
}
