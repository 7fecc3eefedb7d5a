// It is the folders that are watched, since editors and linkers replace a file rather than write to it.
#include "viewer/watcher.h"

#include "cli/paths.h"

#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

enum {
    SETTLING_MS = 60 // a save is often several writes, or several files
};

typedef struct watched_file {
    int folder; // inotify's number for it
    char name[NAME_MAX + 1];
    watched_kind kind;
} watched_file;

struct watcher {
    limn_window *window;
    int changes_source, stop_signal;
    pthread_t thread;
    atomic_uint changes;
    pthread_mutex_t mutex; // for the list
    watched_file *files;
    size_t count;
};

static uint32_t read_changes(watcher *watch) {
    _Alignas(struct inotify_event) char buffer[16384];
    const ssize_t size = read(watch->changes_source, buffer, sizeof buffer);
    uint32_t kinds = 0;
    pthread_mutex_lock(&watch->mutex);
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(buffer + at);
        for (size_t i = 0; i < watch->count; i++) {
            const watched_file *file = &watch->files[i];
            if (file->folder == event->wd && event->len > 0) {
                kinds |= strcmp(file->name, event->name) == 0 ? file->kind : WATCHED_NEIGHBOUR;
            }
        }
        at += (ssize_t)(sizeof *event + event->len);
    }
    pthread_mutex_unlock(&watch->mutex);
    return kinds;
}

static void *watch_folders(void *user) {
    watcher *watch = user;
    struct pollfd sources[2] = {{.fd = watch->changes_source, .events = POLLIN},
                                {.fd = watch->stop_signal, .events = POLLIN}};
    for (uint32_t pending = 0; sources[1].revents == 0;) {
        const int ready = poll(sources, 2, pending != 0 ? SETTLING_MS : -1);
        const uint32_t kinds = ready > 0 && sources[0].revents != 0 ? read_changes(watch) : 0;
        // A neighbour that never stops changing, such as a log, must not hold a reload back.
        if (ready == 0 || (kinds == WATCHED_NEIGHBOUR && pending > 0 && pending != WATCHED_NEIGHBOUR)) {
            atomic_fetch_or(&watch->changes, pending | kinds);
            limn_window_wake(watch->window);
            pending = 0;
        } else {
            pending |= kinds;
        }
    }
    return NULL;
}

static void free_watcher(watcher *watch) {
    (void)close(watch->changes_source);
    (void)close(watch->stop_signal);
    free(watch->files);
    free(watch);
}

watcher *watcher_start(limn_window *window) {
    watcher *watch = calloc(1, sizeof *watch);
    if (watch == NULL) {
        return NULL;
    }
    *watch = (watcher){window, inotify_init1(IN_CLOEXEC), eventfd(0, EFD_CLOEXEC),
                       .mutex = PTHREAD_MUTEX_INITIALIZER};
    if (watch->changes_source < 0 || watch->stop_signal < 0 ||
        pthread_create(&watch->thread, NULL, watch_folders, watch) != 0) {
        free_watcher(watch);
        return NULL;
    }
    return watch;
}

void watcher_stop(watcher *watch) {
    if (watch != NULL && eventfd_write(watch->stop_signal, 1) == 0) {
        pthread_join(watch->thread, NULL);
        free_watcher(watch);
    }
}

static void add_name(watcher *watch, const char *path, watched_kind kind) {
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%.*s.", (int)(last_component(path) - path), path);
    watched_file file = {.folder =
                             inotify_add_watch(watch->changes_source, folder, IN_CLOSE_WRITE | IN_MOVED_TO),
                         .kind = kind};
    (void)snprintf(file.name, sizeof file.name, "%s", last_component(path));
    pthread_mutex_lock(&watch->mutex);
    watched_file *longer = realloc(watch->files, (watch->count + 1) * sizeof *longer);
    if (longer != NULL) {
        watch->files = longer;
        watch->files[watch->count++] = file;
    }
    pthread_mutex_unlock(&watch->mutex);
}

void watcher_add(watcher *watch, const char *path, watched_kind kind) {
    char real[PATH_MAX];
    if (watch != NULL) {
        add_name(watch, path, kind);
    }
    if (watch != NULL && realpath(path, real) != NULL && strcmp(real, path) != 0) { // what a link leads to
        add_name(watch, real, kind);
    }
}

void watcher_replace(watcher *watch, char *const *paths, size_t count, watched_kind kind) {
    if (watch == NULL) {
        return;
    }
    const size_t old_count = watch->count;
    for (size_t i = 0; i < count; i++) {
        watcher_add(watch, paths[i], kind);
    }
    pthread_mutex_lock(&watch->mutex);
    size_t kept = 0;
    for (size_t i = 0; i < watch->count; i++) {
        if (i >= old_count || watch->files[i].kind != kind) {
            watch->files[kept++] = watch->files[i];
        }
    }
    watch->count = kept;
    pthread_mutex_unlock(&watch->mutex);
}

uint32_t watcher_take_changes(watcher *watch) {
    return watch != NULL ? atomic_exchange(&watch->changes, 0) : 0;
}
