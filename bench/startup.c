// The whole `limn render` process on a small model, beside llvmpipe from making its context to its first
// frame. LIMN_PROGRAM names the program, and LIMN_DATA the folder of sample files.
#include "peers/llvmpipe.h"
#include "support/measure.h"
#include "support/process.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    ROUNDS = 21,
    SIZE = 512,
};

static const char MODEL[] = "gltf/Duck/glTF-Binary/Duck.glb";

static double time_limn(void *words) {
    const double start = now_ms();
    require(run_program(words) == 0, "limn render failed");
    return now_ms() - start;
}

// The peer is handed a model that is read already, and writes no file. Loading its libraries is not timed
// either.
static double draw_first_frame(void *path) {
    limn_context *context = make_context();
    timed_scene timed = scene_of_model(context, "", path);
    timed.frame.width = timed.frame.height = SIZE;
    const timed_renderer own = timed_renderer_create(context, timed.scene, &timed.frame);
    const double start = now_ms();
    llvmpipe_start(limn_context_threads(context));
    llvmpipe_draw(llvmpipe_load(timed.scene, &own.plan), false);
    return now_ms() - start;
}

int main(void) {
    const char *program = getenv("LIMN_PROGRAM");
    require(program != NULL, "run this through make bench");
    char *path = sample_path(MODEL);
    if (path == NULL) {
        printf("Start-up: skipped, since DATA does not hold %s\n\n", MODEL);
        return 0;
    }
    enter_scratch_folder();
    const char *words[] = {program, "render", path, "--size", "512x512", "-o", "out.png", NULL};
    timing times[2];
    race((contender[]){{time_limn, words}, {time_apart, &(process_job){draw_first_frame, path, 0}}}, 2,
         ROUNDS, times);
    printf("Start-up: %s at %dx%d; ms: median (quartiles) of %d alternating runs\n", MODEL, SIZE, SIZE,
           ROUNDS);
    printf("limn, the whole process        ");
    print_timing(times[0]);
    printf("\nllvmpipe, context to first frame");
    print_timing(times[1]);
    printf("\nlimn takes %.2f of that time\n\n", times[0].median / times[1].median);
    free(path);
    return 0;
}
