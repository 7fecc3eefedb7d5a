#include "cli/frame_writer.h"

#include "cli/progress.h"

#include <string.h>

static bool write_image(frame_writer *writer, int64_t index, const limn_image *image, limn_error *error) {
    const char *path = schedule_output(writer->parts, writer->job, index);
    if (writer->parts->strips == 1) {
        return limn_image_save(image, path, &writer->file.save, error);
    }
    if (index % writer->parts->strips == 0) {
        limn_context *context = writer->context != NULL ? writer->context : writer->callers_context;
        limn_image_writer_destroy(writer->strips);
        writer->strips = limn_image_writer_create(context, path, &writer->file, error);
    }
    return writer->strips != NULL && limn_image_writer_add(writer->strips, image, error);
}

static bool write_part(frame_writer *writer, const limn_image *image, limn_error *error) {
    const int64_t index = writer->written++;
    const double start = now_ms();
    const bool ok = job_is_video(writer->job) ? video_add(&writer->film, image, error) &&
                                                    (writer->written < writer->parts->part_count ||
                                                     video_finish(&writer->film, error))
                                              : write_image(writer, index, image, error);
    writer->busy_ms += now_ms() - start;
    return ok;
}

// While `busy`, the copy and the outcome belong to the thread; otherwise to the caller.
static void set_busy(frame_writer *writer, bool busy) {
    pthread_mutex_lock(&writer->mutex);
    writer->busy = busy;
    pthread_cond_signal(&writer->changed);
    pthread_mutex_unlock(&writer->mutex);
}

static void wait_for_busy(frame_writer *writer, bool busy) {
    pthread_mutex_lock(&writer->mutex);
    while (writer->busy != busy) {
        pthread_cond_wait(&writer->changed, &writer->mutex);
    }
    pthread_mutex_unlock(&writer->mutex);
}

static void *write_copies(void *argument) {
    frame_writer *writer = argument;
    for (wait_for_busy(writer, true); !writer->closing; wait_for_busy(writer, true)) {
        writer->failed = !write_part(writer, writer->copy, &writer->failure);
        set_busy(writer, false);
    }
    return NULL;
}

// The library holds signals back while a file is unfinished, but only from the thread that writes it. So that
// thread must be the only one to take them.
static void leave_signals_to_thread(frame_writer *writer) {
    sigset_t blocked;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_sigmask(SIG_BLOCK, &blocked, &writer->callers_mask);
}

void frame_writer_open(frame_writer *writer, const shoot *take, const schedule *parts,
                       limn_context *context) {
    const render_options *options = take->options;
    const render_job *job = take->job;
    const limn_image_desc shape = shoot_image_shape(take);
    // A shader may give a pixel any alpha.
    const bool opaque =
        take->first.settings.background.type != LIMN_BACKGROUND_TRANSPARENT && options->shader == NULL;
    *writer =
        (frame_writer){.job = job,
                       .parts = parts,
                       .callers_context = context,
                       .file = {shape.width, shape.height, shape.format, opaque, job_save_desc(job, options)},
                       .film = {.path = job->outputs[0], .rate = frame_rate_or_default(options->rate)},
                       .mutex = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER};
    // --repeat is for timing the drawing, which should then have the cores to itself.
    if (parts->part_count == 1 || limn_context_threads(context) == 1 || options->repeat > 1) {
        return;
    }
    // If the system refuses either of these, the caller's thread does the writing.
    writer->context = limn_context_create(&options->context, NULL);
    if (writer->context != NULL && pthread_create(&writer->thread, NULL, write_copies, writer) == 0) {
        leave_signals_to_thread(writer);
    } else {
        limn_context_destroy(writer->context);
        writer->context = NULL;
    }
}

static bool await_outcome(frame_writer *writer, limn_error *error) {
    wait_for_busy(writer, false);
    if (writer->failed) {
        *error = writer->failure;
    }
    return !writer->failed;
}

// The renderer draws every frame into the same image.
static bool take_copy(frame_writer *writer, const limn_image *image, limn_error *error) {
    const limn_image_desc *frame = limn_image_describe(image);
    if (writer->copy == NULL || limn_image_describe(writer->copy)->height != frame->height) {
        limn_image_destroy(writer->copy);
        limn_image_desc desc = *frame;
        desc.pixels = NULL;
        writer->copy = limn_image_create(writer->context, &desc, error);
    }
    if (writer->copy != NULL) {
        memcpy(limn_image_describe(writer->copy)->pixels, frame->pixels, frame->height * frame->stride);
    }
    return writer->copy != NULL;
}

bool frame_writer_add(frame_writer *writer, const limn_image *image, limn_error *error) {
    if (writer->context == NULL) {
        return write_part(writer, image, error);
    }
    const bool ok = await_outcome(writer, error) && take_copy(writer, image, error);
    set_busy(writer, ok);
    return ok;
}

bool frame_writer_close(frame_writer *writer, limn_error *error) {
    const bool ok = await_outcome(writer, error);
    if (writer->context != NULL) {
        writer->closing = true;
        set_busy(writer, true);
        pthread_join(writer->thread, NULL);
        pthread_sigmask(SIG_SETMASK, &writer->callers_mask, NULL);
    }
    limn_image_writer_destroy(writer->strips);
    limn_image_destroy(writer->copy);
    limn_context_destroy(writer->context);
    video_free(&writer->film);
    return ok;
}
