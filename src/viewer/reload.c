// Opening files, and opening them again when they change. A failure leaves the last good state on show.
#include "viewer/viewer.h"

#include "cli/paths.h"

#include <stdlib.h>
#include <string.h>

// One load runs at a time; the latest wish waits for it.
void viewer_open(viewer *v, const char *path) {
    char *copy = strdup(path);
    free(v->next_path);
    v->next_path = copy;
}

static void start_load(viewer *v) {
    v->loading = document_open(v->next_path, &v->options, v->window);
    v->load_started = now_seconds();
    v->overlay_changed = true;
    if (v->loading == NULL) {
        describe_error(&v->load_error, "%s: cannot start loading", v->next_path);
    }
    free(v->next_path);
    v->next_path = NULL;
}

// What was chosen for one file means nothing in another.
static void forget_choices(viewer *v) {
    limn_render_desc *frame = &v->options.frame;
    v->camera_is_free = false;
    v->camera_index = 0;
    v->animation_choice = 0;
    v->playing = false;
    frame->animation = NULL;
    frame->time = 0;
    frame->camera = NULL;
    frame->view = LIMN_VIEW_DEFAULT;
    frame->viewpoint = (limn_viewpoint){0};
    memset(frame->moved_lights, 0, sizeof frame->moved_lights);
}

static void show_document(viewer *v, document *loaded) {
    const bool same_file = v->file != NULL && strcmp(v->file->path, loaded->path) == 0;
    if (v->file != NULL && !same_file) {
        forget_choices(v);
    } else if (same_file) {
        // A view would frame the new contents and so jump. The file's own camera stays, and follows edits.
        const bool on_own_camera = v->options.frame.view == LIMN_VIEW_DEFAULT && v->file->info.cameras > 0 &&
                                   loaded->info.cameras >= v->file->info.cameras;
        if (!on_own_camera) {
            viewer_move_camera(v);
        }
        if (loaded->info.lights != v->file->info.lights) {
            memset(v->options.frame.moved_lights, 0, sizeof v->options.frame.moved_lights);
        }
        viewer_notify(v, "Reloaded %s", last_component(loaded->path));
    }
    refiner_set_scene(v->rays, loaded->scene);
    document_close(v->file);
    v->file = loaded;
    v->rasterized = NULL;
    v->drag = DRAG_NONE;
    v->view_changed = true;
    v->load_error.status = LIMN_OK;
    memset(v->quality_ms, 0, sizeof v->quality_ms);
    watcher_replace(v->watch, loaded->files, loaded->file_count, WATCHED_SCENE);
}

static void finish_load(viewer *v) {
    document *loaded = v->loading;
    v->loading = NULL;
    v->overlay_changed = true;
    if (loaded->scene != NULL) {
        show_document(v, loaded);
        return;
    }
    const bool is_news =
        v->load_error.status == LIMN_OK || strcmp(v->load_error.message, loaded->error.message) != 0;
    v->load_error = loaded->error;
    if (is_news) {
        (void)report_error(NULL, &loaded->error);
    }
    if (v->file != NULL && strcmp(v->file->path, loaded->path) == 0) {
        // The fault may be in a file that the good version did not use.
        for (size_t i = 0; i < loaded->file_count; i++) {
            watcher_add(v->watch, loaded->files[i], WATCHED_SCENE);
        }
    }
    document_close(loaded);
}

static void reload_shaders(viewer *v) {
    shader_library rebuilt;
    v->overlay_changed = true;
    if (!shader_library_open(&rebuilt, v->options.shader, &v->shader_error)) {
        (void)report_error(NULL, &v->shader_error);
        return;
    }
    refiner_set_scene(v->rays, v->file != NULL ? v->file->scene : NULL);
    shader_library_close(&v->shaders);
    v->shaders = rebuilt;
    v->shader_error.status = LIMN_OK;
    v->view_changed = true;
    viewer_notify(v, "Reloaded %s", last_component(v->options.shader));
}

void viewer_follow_files(viewer *v) {
    const uint32_t changes = watcher_take_changes(v->watch);
    // After a failure, any new file nearby may be the one that was missing.
    const uint32_t relevant = WATCHED_SCENE | (v->load_error.status == LIMN_ERROR_IO ? WATCHED_NEIGHBOUR : 0);
    const document *latest = v->loading != NULL ? v->loading : v->file;
    if ((changes & relevant) != 0 && latest != NULL && v->next_path == NULL &&
        !is_standard_stream(latest->path)) {
        viewer_open(v, latest->path);
    }
    if ((changes & WATCHED_SHADER) != 0) {
        reload_shaders(v);
    }
    if (v->loading != NULL && atomic_load(&v->loading->loaded)) {
        finish_load(v);
    }
    if (v->loading == NULL && v->next_path != NULL) {
        start_load(v);
    }
}
