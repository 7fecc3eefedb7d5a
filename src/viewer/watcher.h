// Tells when files have changed, without polling.
#ifndef VIEWER_WATCHER_H
#define VIEWER_WATCHER_H

#include <limn/window.h>

typedef enum watched_kind {
    WATCHED_SCENE = 1,
    WATCHED_SHADER = 2,
    WATCHED_NEIGHBOUR = 4, // some other file in one of their folders
} watched_kind;

typedef struct watcher watcher;

// Gives NULL, which the other functions accept, if the system cannot watch files.
watcher *watcher_start(limn_window *window);
void watcher_stop(watcher *watch);

void watcher_add(watcher *watch, const char *path, watched_kind kind);
// Watches these instead of the others of their kind, with no moment between in which a change could be lost.
void watcher_replace(watcher *watch, char *const *paths, size_t count, watched_kind kind);

// The kinds that have changed since the last call. The window is woken once changes have settled.
uint32_t watcher_take_changes(watcher *watch);

#endif
