// Usage: two_contexts SCENE OUTPUT OUTPUT
// Two threads load, draw and save at once, each with a context of its own. This is a plain program because
// ThreadSanitizer cannot start under Criterion.
#include <limn/limn.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct task {
    const char *input, *output;
    pthread_t thread;
    bool ok;
    limn_error error;
} task;

static bool draw_and_save(limn_context *context, const limn_scene *scene, limn_engine engine, task *own) {
    const limn_render_desc desc = {.width = 96, .height = 72, .samples = 1, .engine = engine};
    limn_image *image = limn_render(context, scene, &desc, &own->error);
    const bool ok = image != NULL && limn_image_save(image, own->output, NULL, &own->error);
    limn_image_destroy(image);
    return ok;
}

static void *task_run(void *argument) {
    task *own = argument;
    limn_context *context = limn_context_create(&(limn_context_desc){.threads = 2}, &own->error);
    limn_scene *scene = context != NULL ? limn_scene_load(context, own->input, NULL, &own->error) : NULL;
    own->ok = scene != NULL && draw_and_save(context, scene, LIMN_ENGINE_RASTER, own) &&
              draw_and_save(context, scene, LIMN_ENGINE_RAY, own) &&
              draw_and_save(context, scene, LIMN_ENGINE_HYBRID, own);
    limn_scene_destroy(scene);
    limn_context_destroy(context);
    return NULL;
}

int main(int argc, char **argv) {
    if (argc != 4) {
        (void)fputs("usage: two_contexts SCENE OUTPUT OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    task first = {.input = argv[1], .output = argv[2]};
    task second = {.input = argv[1], .output = argv[3]};
    if (pthread_create(&second.thread, NULL, task_run, &second) != 0) {
        (void)fputs("two_contexts: cannot start a thread\n", stderr);
        return EXIT_FAILURE;
    }
    task_run(&first);
    pthread_join(second.thread, NULL);
    if (!first.ok || !second.ok) {
        (void)fprintf(stderr, "two_contexts: %s\n", (first.ok ? second : first).error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
