// A file that is open in the viewer. It is loaded on a thread of its own, so the window stays alive.
#ifndef VIEWER_DOCUMENT_H
#define VIEWER_DOCUMENT_H

#include "cli/render_options.h"

#include <limn/window.h>

#include <pthread.h>
#include <stdatomic.h>

typedef struct document {
    char *path;
    limn_context *context;
    limn_scene *scene;       // NULL if the load failed
    limn_renderer *renderer; // for the main thread
    limn_scene_info info;
    limn_error error;

    // Until `loaded`, the loading thread owns all of the above, and the rest is under the mutex.
    pthread_t thread;
    atomic_bool loaded;
    pthread_mutex_t mutex;
    char **files; // all that it uses, itself first
    size_t file_count;
    double bytes_read;
    bool preparing; // all files are read
    render_options options;
    limn_window *window;
} document;

// Starts loading; the window is woken when that ends. Gives NULL if memory or threads run out.
document *document_open(const char *path, const render_options *options, limn_window *window);
// What is going on, while it is not loaded.
void document_describe_progress(document *file, char *text, size_t size);
// Waits for the load to end.
void document_close(document *file);

#endif
