// Where the frames of one input go. In a sequence, a thread writes each frame while the next one is drawn.
#ifndef CLI_FRAME_WRITER_H
#define CLI_FRAME_WRITER_H

#include "cli/plan.h"
#include "cli/video.h"

#include <pthread.h>
#include <signal.h>

typedef struct frame_writer {
    const render_job *job;
    limn_save_desc save;
    video film;
    int32_t written; // frames
    double busy_ms;  // encoding and writing, whether or not anything waited for it

    // The rest is for the thread. A context serves one thread at a time, so it has its own.
    limn_context *context; // NULL without the thread
    limn_image *copy;
    pthread_t thread;
    sigset_t callers_mask;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    bool busy, closing, failed;
    limn_error failure;
} frame_writer;

// `threads` is the number that draw.
void frame_writer_open(frame_writer *writer, const render_job *job, const render_options *options,
                       int32_t threads);
// The image is free again on return. A failure may be that of the frame before.
bool frame_writer_add(frame_writer *writer, const limn_image *image, limn_error *error);
// Waits for the last frame. If that fails, replaces whatever `error` held, which can only have come later.
bool frame_writer_close(frame_writer *writer, limn_error *error);

#endif
