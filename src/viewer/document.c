#include "viewer/document.h"

#include "cli/paths.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// A file that memory is too short to note is merely not watched.
static void note_file(void *user, const char *path) {
    document *file = user;
    struct stat status;
    pthread_mutex_lock(&file->mutex);
    char **longer = realloc(file->files, (file->file_count + 1) * sizeof *longer);
    if (longer != NULL) {
        file->files = longer;
        longer[file->file_count] = strdup(path);
        file->file_count += longer[file->file_count] != NULL;
    }
    file->bytes_read += stat(path, &status) == 0 ? (double)status.st_size : 0;
    pthread_mutex_unlock(&file->mutex);
}

static void *load(void *user) {
    document *file = user;
    limn_context_desc setup = file->options.context;
    setup.warn = warning_hook;
    limn_load_desc how = file->options.load;
    how.uses_file = note_file;
    how.uses_file_user = file;
    note_file(file, file->path);
    file->context = limn_context_create(&setup, &file->error);
    limn_scene *scene =
        file->context != NULL ? limn_scene_load(file->context, file->path, &how, &file->error) : NULL;

    pthread_mutex_lock(&file->mutex);
    file->preparing = true;
    pthread_mutex_unlock(&file->mutex);
    file->renderer = scene != NULL ? limn_renderer_create(file->context, scene, &file->error) : NULL;
    if (file->renderer != NULL) {
        file->scene = scene;
        file->info = limn_scene_describe(scene);
    } else {
        limn_scene_destroy(scene);
    }
    atomic_store(&file->loaded, true);
    limn_window_wake(file->window);
    return NULL;
}

document *document_open(const char *path, const render_options *options, limn_window *window) {
    document *file = calloc(1, sizeof *file);
    char *copy = strdup(path);
    if (file != NULL && copy != NULL) {
        *file = (document){
            .path = copy, .options = *options, .window = window, .mutex = PTHREAD_MUTEX_INITIALIZER};
        if (pthread_create(&file->thread, NULL, load, file) == 0) {
            return file;
        }
    }
    free(copy);
    free(file);
    return NULL;
}

void document_describe_progress(document *file, char *text, size_t size) {
    pthread_mutex_lock(&file->mutex);
    const char *latest = file->file_count > 0 ? file->files[file->file_count - 1] : file->path;
    (void)snprintf(text, size, "%s %s (%zu file%s, %.1f MB)", file->preparing ? "Preparing" : "Reading",
                   last_component(file->preparing ? file->path : latest), file->file_count,
                   file->file_count == 1 ? "" : "s", file->bytes_read / 1e6);
    pthread_mutex_unlock(&file->mutex);
}

void document_close(document *file) {
    if (file == NULL) {
        return;
    }
    pthread_join(file->thread, NULL);
    limn_renderer_destroy(file->renderer);
    limn_scene_destroy(file->scene);
    limn_context_destroy(file->context);
    for (size_t i = 0; i < file->file_count; i++) {
        free(file->files[i]);
    }
    free(file->files);
    free(file->path);
    free(file);
}
