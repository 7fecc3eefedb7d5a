#include "fuzz/harness.h"

#include "formats/assimp/process.h"
#include "image/codecs.h"

#include <limn/limn.h>

#include <fcntl.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    READING_MEMORY = 2 << 20,
    DRAWING_MEMORY = 128 << 20,
    GREEDY_MEMORY = 256 << 20,
    REFUSAL_SECONDS = 3,
    SECONDS_PER_DRAWING_SECOND = 4,
};

static const char SCISSORS[] = "\n--8<--\n";

static struct {
    size_t used, allowed;
    bool may_grow;
    double start;
} trial;

// Processor time, since the machine may be busy with other things.
static double seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

void fuzz_require(bool holds, const char *rule, const char *detail) {
    if (!holds) {
        (void)fprintf(stderr, "FINDING: %s: %s\n", rule, detail);
        abort();
    }
}

// A block that is aligned already leaves no padding at its end, in which an overrun could hide.
static void *allocate(void *user, size_t size) {
    (void)user;
    fuzz_require(trial.may_grow || size <= GREEDY_MEMORY, "a small file must need little memory", "allocate");
    void *block = NULL;
    if (trial.used + size > trial.allowed || posix_memalign(&block, CACHE_LINE, size) != 0) {
        return NULL;
    }
    trial.used += malloc_usable_size(block);
    return block;
}

static void release(void *user, void *block) {
    (void)user;
    trial.used -= malloc_usable_size(block);
    free(block);
}

static void check_message(void *user, const char *message) {
    (void)user;
    const size_t length = strlen(message);
    for (size_t i = 0; i < length; i++) {
        fuzz_require((uint8_t)message[i] >= ' ' && message[i] != 0x7F, "a message must be plain", message);
    }
    fuzz_require(length > 2 && strcmp(message + length - 2, ": ") != 0, "a message must give a cause",
                 message);
}

limn_context *fuzz_begin(bool may_grow) {
    trial.allowed = READING_MEMORY;
    trial.may_grow = may_grow;
    trial.start = seconds();
    const limn_context_desc desc = {
        .threads = 1, .isa = LIMN_ISA_BASE, .allocator = {allocate, release, NULL}, .warn = check_message};
    limn_error error = {0};
    limn_context *context = limn_context_create(&desc, &error);
    fuzz_require(context != NULL, "there must be a context", error.message);
    return context;
}

static void check_error(const limn_error *error) {
    fuzz_require(error->status != LIMN_OK, "a failure must have a status", error->message);
    check_message(NULL, error->message);
}

void fuzz_check_reading(bool ok, const limn_error *error) {
    if (!ok) {
        check_error(error);
        fuzz_require(seconds() - trial.start < REFUSAL_SECONDS, "a refusal must come soon", error->message);
    }
}

void fuzz_end(limn_context *context) {
    limn_context_destroy(context);
    fuzz_require(trial.used == 0, "all memory must be freed", "fuzz_end");
}

size_t fuzz_first_size(const uint8_t *data, size_t size) {
    const uint8_t *cut = memmem(data, size, SCISSORS, strlen(SCISSORS));
    return cut != NULL ? (size_t)(cut - data) : size;
}

void fuzz_write(const char *path, const uint8_t *data, size_t size) {
    // Emptying the file first would make some file systems flush it.
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    fuzz_require(file >= 0 && write(file, data, size) == (ssize_t)size && ftruncate(file, (off_t)size) == 0 &&
                     close(file) == 0,
                 "the scratch folder must be writable", path);
}

static bool is_in_time(void *deadline, double fraction_done) {
    (void)fraction_done;
    return seconds() < *(const double *)deadline;
}

static void draw(limn_context *context, const limn_scene *scene) {
    trial.allowed = DRAWING_MEMORY;
    trial.may_grow = true;
    limn_renderer *renderer = limn_renderer_create(context, scene, NULL);
    for (limn_engine engine = LIMN_ENGINE_RASTER; renderer != NULL && engine <= LIMN_ENGINE_HYBRID;
         engine++) {
        double deadline = seconds() + 0.2;
        const limn_render_desc desc = {.width = 8,
                                       .height = 6,
                                       .engine = engine,
                                       .samples = 1,
                                       .max_samples = 2,
                                       .light_samples = 1,
                                       .max_depth = 4,
                                       .time = 0.4 * (int32_t)(engine - LIMN_ENGINE_RASTER),
                                       .progress = is_in_time,
                                       .progress_user = &deadline};
        limn_error error = {0};
        if (limn_renderer_draw(renderer, &desc, &error) == NULL) {
            check_error(&error);
        }
    }
    limn_renderer_destroy(renderer);
}

int fuzz_model(fuzz_format format, const uint8_t *data, size_t size) {
    static double drawing_seconds; // none at first, so a finding that is run by itself is always drawn
    // Without an extension, the contents choose the reader.
    if (size % 8 == 0) {
        format.path = "input";
        format.may_grow = true;
    }
    const size_t first = format.companion != NULL ? fuzz_first_size(data, size) : size;
    fuzz_write(format.path, data, first);
    if (format.companion != NULL) {
        const size_t second = first < size ? first + strlen(SCISSORS) : size;
        fuzz_write(format.companion, data + second, size - second);
    }
    limn_context *context = fuzz_begin(format.may_grow);
    limn_error error = {0};
    limn_scene *scene = limn_scene_load(context, format.path, &(limn_load_desc){.confine = "."}, &error);
    fuzz_check_reading(scene != NULL, &error);
    const double loaded = seconds();
    if (scene != NULL && drawing_seconds * SECONDS_PER_DRAWING_SECOND <= loaded) {
        draw(context, scene);
        drawing_seconds += seconds() - loaded;
    }
    limn_scene_destroy(scene);
    fuzz_end(context);
    return 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the name that the linker's --wrap gives
bool __wrap_process_start(process *child, model_file *file, const char *name, size_t stored_size);

// What is recognised as Assimp's goes no further.
bool __wrap_process_start(process *child, model_file *file, const char *name, size_t stored_size) {
    (void)child, (void)stored_size;
    return fail(file->error, LIMN_ERROR_UNSUPPORTED, "%s: is for Assimp", name);
}
// NOLINTEND(bugprone-reserved-identifier)

// This is linked in the place of stb_image, which is not ours to fuzz. Every picture is the same.
limn_image *stb_decode(limn_context *context, const char *type, const uint8_t *data, size_t size,
                       limn_error *error) {
    (void)type, (void)data, (void)size;
    limn_image *image = limn_image_create(context, &(limn_image_desc){.width = 4, .height = 4}, error);
    if (image != NULL) {
        limn_image_set(image, 1, 2, (limn_rgba){1, 0.5F, 0, 1});
    }
    return image;
}
