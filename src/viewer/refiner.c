#include "viewer/refiner.h"

#include "cli/messages.h"
#include "viewer/pixels.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static const double COARSE_SECONDS = 0.025; // for the first picture of a view
static const double BAND_SECONDS = 0.1;     // between updates of the last

enum {
    COARSEST = 32, // pixels a side for each ray
    BAND_ROWS = 32,
};

struct refiner {
    limn_window *window;
    pthread_t thread;
    limn_context *context; // these three belong to the thread while it is busy
    limn_renderer *renderer;
    int32_t coarseness;

    pthread_mutex_t mutex;
    pthread_cond_t changed;
    const limn_scene *scene;
    limn_render_desc view, pick_view;
    double pick_x, pick_y;
    bool wants_view, wants_pick, has_pick, has_news, busy, stopping;
    atomic_bool interrupted; // the work under way is no longer wanted
    limn_pick pick;
    limn_image *picture;
    refiner_report report;
};

static void answer_pick(refiner *rays) {
    pthread_mutex_lock(&rays->mutex);
    const bool wanted = rays->wants_pick;
    const limn_render_desc view = rays->pick_view;
    const double x = rays->pick_x;
    const double y = rays->pick_y;
    rays->wants_pick = false;
    pthread_mutex_unlock(&rays->mutex);
    limn_pick pick;
    if (wanted && limn_renderer_pick(rays->renderer, &view, x, y, &pick, NULL)) {
        pthread_mutex_lock(&rays->mutex);
        rays->pick = pick;
        rays->has_pick = true;
        pthread_mutex_unlock(&rays->mutex);
        limn_window_wake(rays->window);
    }
}

static bool is_still_wanted(void *user, double fraction_done) {
    (void)fraction_done;
    return !atomic_load(&((refiner *)user)->interrupted);
}

// Draws `step`, and stretches it over a part of the view's picture.
static bool draw_step(refiner *rays, const limn_render_desc *view, const limn_render_desc *step,
                      limn_rect part, refiner_report *report) {
    const limn_image *image = limn_renderer_draw(rays->renderer, step, &report->error);
    if (image != NULL && step->region.height != 0) {
        const limn_render_stats stats = limn_renderer_stats(rays->renderer);
        report->milliseconds += stats.render_ms;
        report->rays = (limn_ray_counts){
            report->rays.eye + stats.rays.eye, report->rays.eye_hits + stats.rays.eye_hits,
            report->rays.reflected + stats.rays.reflected, report->rays.refracted + stats.rays.refracted,
            report->rays.shadow + stats.rays.shadow};
        report->fraction_done = (double)(part.y + part.height) / view->height;
    }
    pthread_mutex_lock(&rays->mutex);
    const bool ok = image != NULL &&
                    pixels_provide(rays->context, &rays->picture, view->width, view->height, &report->error);
    if (ok) {
        pixels_stretch(image, rays->picture, part, 0);
    }
    if (!atomic_load(&rays->interrupted)) {
        rays->report = *report;
        rays->report.has_picture = ok;
        rays->report.finished = !ok || report->fraction_done == 1;
    } else if (rays->wants_view) { // of a view that is over, only the picture is still of use
        rays->report.has_picture |= ok;
    }
    rays->has_news = true;
    pthread_mutex_unlock(&rays->mutex);
    limn_window_wake(rays->window);
    answer_pick(rays);
    return ok && !atomic_load(&rays->interrupted);
}

// The first step is never cancelled, or a moving camera would see nothing at all.
static bool draw_previews(refiner *rays, const limn_render_desc *view, refiner_report *report) {
    const int32_t first = rays->coarseness;
    for (int32_t size = first; size > 0; size = size > 2 ? size / 4 : size - 1) {
        limn_render_desc step = *view;
        step.width = (view->width + size - 1) / size;
        step.height = (view->height + size - 1) / size;
        step.samples = step.max_samples = step.light_samples = 1;
        step.progress = size == first ? NULL : view->progress;
        const bool goes_on =
            draw_step(rays, view, &step, (limn_rect){0, 0, view->width, view->height}, report);
        const double seconds = limn_renderer_stats(rays->renderer).render_ms / 1000;
        if (size == first && seconds > COARSE_SECONDS * 1.5 && first < COARSEST) {
            rays->coarseness *= 2;
        } else if (size == first && seconds < COARSE_SECONDS / 4 && first > 1) {
            rays->coarseness /= 2;
        }
        if (!goes_on) {
            return false;
        }
    }
    return true;
}

// A region has the pixels of the whole frame, so the final picture can come band by band.
static void refine(refiner *rays, limn_render_desc view) {
    refiner_report report = {0};
    view.progress = is_still_wanted;
    view.progress_user = rays;
    bool goes_on = draw_previews(rays, &view, &report);
    limn_render_desc band = view;
    for (int32_t top = 0, rows = BAND_ROWS; goes_on && top < view.height; top += band.region.height) {
        const double start = now_seconds();
        band.region = (limn_rect){0, top, view.width, rows < view.height - top ? rows : view.height - top};
        goes_on = draw_step(rays, &view, &band, band.region, &report);
        rows = now_seconds() - start < BAND_SECONDS ? rows + BAND_ROWS : BAND_ROWS;
    }
}

static void *serve(void *user) {
    refiner *rays = user;
    pthread_mutex_lock(&rays->mutex);
    while (!rays->stopping) {
        rays->busy = rays->wants_view || rays->wants_pick;
        if (!rays->busy) {
            pthread_cond_broadcast(&rays->changed);
            pthread_cond_wait(&rays->changed, &rays->mutex);
            continue;
        }
        const bool wants_view = rays->wants_view;
        const limn_render_desc view = rays->view;
        rays->wants_view = false;
        atomic_store(&rays->interrupted, false);
        pthread_mutex_unlock(&rays->mutex);

        refiner_report failure = {.finished = true};
        if (rays->renderer == NULL) {
            rays->renderer = limn_renderer_create(rays->context, rays->scene, &failure.error);
        }
        if (rays->renderer != NULL) {
            answer_pick(rays);
        }
        if (rays->renderer != NULL && wants_view) {
            refine(rays, view);
        }
        pthread_mutex_lock(&rays->mutex);
        if (rays->renderer == NULL) {
            rays->report = failure;
            rays->has_news = true;
            rays->wants_pick = false;
            limn_window_wake(rays->window);
        }
    }
    pthread_mutex_unlock(&rays->mutex);
    return NULL;
}

refiner *refiner_start(const limn_context_desc *setup, limn_window *window, limn_error *error) {
    limn_context *context = limn_context_create(setup, error);
    refiner *rays = context != NULL ? calloc(1, sizeof *rays) : NULL;
    if (rays != NULL) {
        *rays = (refiner){.window = window,
                          .context = context,
                          .coarseness = 8,
                          .mutex = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER};
        if (pthread_create(&rays->thread, NULL, serve, rays) == 0) {
            return rays;
        }
    }
    if (context != NULL) {
        describe_error(error, "cannot start a thread");
    }
    free(rays);
    limn_context_destroy(context);
    return NULL;
}

void refiner_set_scene(refiner *rays, const limn_scene *scene) {
    pthread_mutex_lock(&rays->mutex);
    rays->wants_view = rays->wants_pick = false;
    atomic_store(&rays->interrupted, true);
    while (rays->busy) {
        pthread_cond_wait(&rays->changed, &rays->mutex);
    }
    if (scene != rays->scene) {
        limn_renderer_destroy(rays->renderer);
        rays->renderer = NULL;
        rays->scene = scene;
    }
    rays->has_pick = false;
    pthread_mutex_unlock(&rays->mutex);
}

void refiner_stop(refiner *rays) {
    if (rays == NULL) {
        return;
    }
    refiner_set_scene(rays, NULL);
    pthread_mutex_lock(&rays->mutex);
    rays->stopping = true;
    pthread_cond_broadcast(&rays->changed);
    pthread_mutex_unlock(&rays->mutex);
    pthread_join(rays->thread, NULL);
    limn_image_destroy(rays->picture);
    limn_context_destroy(rays->context);
    free(rays);
}

void refiner_request(refiner *rays, const limn_render_desc *view) {
    pthread_mutex_lock(&rays->mutex);
    rays->wants_view = view != NULL;
    rays->view = view != NULL ? *view : (limn_render_desc){0};
    rays->report = (refiner_report){.has_picture = view != NULL && rays->report.has_picture};
    atomic_store(&rays->interrupted, true);
    pthread_cond_broadcast(&rays->changed);
    pthread_mutex_unlock(&rays->mutex);
}

bool refiner_poll(refiner *rays, refiner_report *report) {
    pthread_mutex_lock(&rays->mutex);
    const bool news = rays->has_news;
    rays->has_news = false;
    *report = rays->report;
    pthread_mutex_unlock(&rays->mutex);
    return news;
}

void refiner_copy(refiner *rays, limn_image *to, int32_t left) {
    pthread_mutex_lock(&rays->mutex);
    if (rays->report.has_picture && rays->picture != NULL) {
        pixels_copy(rays->picture, to, left);
    }
    pthread_mutex_unlock(&rays->mutex);
}

void refiner_ask_pick(refiner *rays, const limn_render_desc *view, double x, double y) {
    pthread_mutex_lock(&rays->mutex);
    rays->pick_view = *view;
    rays->pick_x = x;
    rays->pick_y = y;
    rays->wants_pick = true;
    pthread_cond_broadcast(&rays->changed);
    pthread_mutex_unlock(&rays->mutex);
}

bool refiner_take_pick(refiner *rays, limn_pick *pick) {
    pthread_mutex_lock(&rays->mutex);
    const bool has_pick = rays->has_pick;
    rays->has_pick = false;
    *pick = rays->pick;
    pthread_mutex_unlock(&rays->mutex);
    return has_pick;
}
