// limn-view: the program that `limn view` starts.
#include "viewer/viewer.h"

#include "cli/paths.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double PROGRESS_SECONDS = 0.1; // between updates while a file loads

static void handle(viewer *v, const limn_event *event) {
    switch (event->type) {
    case LIMN_EVENT_NONE:
        break;
    case LIMN_EVENT_CLOSE:
        v->quitting = true;
        break;
    case LIMN_EVENT_REDRAW: {
        const limn_window_size size = limn_window_measure(v->window);
        v->view_changed |= size.width != v->size.width || size.height != v->size.height;
        v->size = size;
        v->overlay_changed = true;
        break;
    }
    case LIMN_EVENT_KEY:
        viewer_key(v, event->key);
        break;
    case LIMN_EVENT_DROP:
        viewer_open(v, event->path);
        break;
    default:
        viewer_mouse(v, event);
        break;
    }
}

static double sooner(double a, double b) {
    return a < 0 || (b >= 0 && b < a) ? b : a;
}

// With nothing due this is negative, and the viewer sleeps until the next event.
static double time_to_next_duty(const viewer *v) {
    const double notice_left = v->notice_until - now_seconds();
    const double notice = v->notice[0] == '\0' ? -1 : notice_left > 0 ? notice_left : 0;
    return sooner(sooner(viewer_time_to_rest(v), notice), v->loading != NULL ? PROGRESS_SECONDS : -1);
}

// All waiting events are taken before a frame is drawn, so a slow frame never makes input lag behind.
static void run_once(viewer *v) {
    viewer_follow_files(v);
    viewer_receive_pick(v);
    const bool flying = viewer_fly(v);
    const bool playing = playback_advance(v);
    const double start = now_seconds();
    if (v->notice[0] != '\0' && start >= v->notice_until) {
        v->notice[0] = '\0';
        v->overlay_changed = true;
    }
    viewer_update_picture(v);
    if (v->overlay_changed || v->loading != NULL) {
        viewer_present(v);
    }
    const double spent = now_seconds() - start;
    if (v->file == NULL && v->loading == NULL) {
        return;
    }
    const double period = flying ? 1.0 / 120 : 1.0 / 60;
    const double pause = flying || playing ? (spent < period ? period - spent : 0) : time_to_next_duty(v);
    for (limn_event event = limn_window_wait(v->window, pause); event.type != LIMN_EVENT_NONE && !v->quitting;
         event = limn_window_wait(v->window, 0)) {
        handle(v, &event);
    }
}

static bool start(viewer *v, const char *path, limn_error *error) {
    if (!is_standard_stream(path) && access(path, R_OK) != 0) {
        return refuse(error, "%s: cannot open: %s", path, strerror(errno));
    }
    if (v->options.shader != NULL && !shader_library_open(&v->shaders, v->options.shader, error)) {
        return false;
    }
    v->context = limn_context_create(&(limn_context_desc){.threads = 1}, error);
    const limn_window_desc desc = {.width = v->options.frame.width, .height = v->options.frame.height};
    v->window = v->context != NULL ? limn_window_open(&desc, error) : NULL;
    v->rays = v->window != NULL ? refiner_start(&v->options.context, v->window, error) : NULL;
    if (v->rays == NULL) {
        return false;
    }
    v->size = limn_window_measure(v->window);
    v->watch = watcher_start(v->window);
    if (v->watch == NULL) {
        report_warning(NULL, "files cannot be watched here, so edits will not reload");
    }
    if (v->options.shader != NULL) {
        watcher_add(v->watch, v->options.shader, WATCHED_SHADER);
    }
    watcher_add(v->watch, path, WATCHED_SCENE); // it may change while it first loads
    viewer_open(v, path);
    viewer_notify(v, "Press ? for the keys");
    return true;
}

static void stop(viewer *v) {
    watcher_stop(v->watch);
    refiner_stop(v->rays);
    document_close(v->loading);
    document_close(v->file);
    shader_library_close(&v->shaders);
    limn_window_close(v->window);
    limn_image_destroy(v->canvas);
    limn_image_destroy(v->kept_raster);
    limn_image_destroy(v->depths);
    limn_context_destroy(v->context);
    free(v->next_path);
}

static int run(viewer *v, int32_t benchmark_frames) {
    do {
        run_once(v);
    } while (!v->quitting && (v->loading != NULL || (v->file != NULL && benchmark_frames == 0)));
    if (v->loading != NULL) { // a load cannot be stopped, and is not worth waiting for
        (void)fflush(stdout);
        _exit(EXIT_DONE);
    }
    if (v->file == NULL) {
        return EXIT_ERROR; // the load has said why
    }
    limn_error error;
    return benchmark_frames == 0 || viewer_benchmark(v, benchmark_frames, &error)
               ? EXIT_DONE
               : report_error(v->file->path, &error);
}

int main(int count, char **words) {
    (void)signal(SIGPIPE, SIG_IGN);
    arguments line = {.words = words + 1, .count = count - 1};
    view_options options = {0};
    limn_error error;
    if (!view_options_parse(&line, &options, &error)) {
        return report_error(NULL, &error);
    }
    if (line.help) {
        printf("Usage: limn view INPUT [OPTION]...\n\nOptions:\n");
        options_print_help(VIEW_OPTIONS, stdout);
        return EXIT_DONE;
    }
    viewer v = {.options = options.render, .divider = 0.5};
    const int status =
        start(&v, line.words[0], &error) ? run(&v, options.benchmark_frames) : report_error(NULL, &error);
    stop(&v);
    return status;
}
