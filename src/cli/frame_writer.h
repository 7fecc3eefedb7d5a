// Where the frames of one input go. A thread writes each frame, or strip, while the next one is drawn.
#ifndef CLI_FRAME_WRITER_H
#define CLI_FRAME_WRITER_H

#include "cli/schedule.h"
#include "cli/video.h"

#include <limn/image_writer.h>

#include <pthread.h>
#include <signal.h>

typedef struct frame_writer {
    const render_job *job;
    const schedule *parts;
    limn_context *callers_context;
    limn_image_writer_desc file;
    limn_image_writer *strips; // of the frame that is under way
    video film;
    int64_t written; // parts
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

void frame_writer_open(frame_writer *writer, const shoot *take, const schedule *parts, limn_context *context);
// Takes the schedule's next part, whose image is free again on return. A failure may be that of the one
// before.
bool frame_writer_add(frame_writer *writer, const limn_image *image, limn_error *error);
// Waits for the last frame. If that fails, replaces whatever `error` held, which can only have come later.
bool frame_writer_close(frame_writer *writer, limn_error *error);

#endif
