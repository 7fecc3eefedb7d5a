// The whole `limn diff` process beside ImageMagick's `compare`, on two 4K PNGs that are a few pixels apart.
// LIMN_PROGRAM names the program. Exits with status 1 if either miscounts the pixels.
#include "support/measure.h"
#include "support/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 3840,
    HEIGHT = 2160,
    CHANGED_PIXELS = 12,
    ROUNDS = 9,
};

typedef struct counter {
    const char *words[8];
    const char *before_count; // what it prints in front of the number of differing pixels
    bool miscounted;
} counter;

// What follows `start` in the first line of the log, or "" if the line starts otherwise.
static const char *logged_after(const char *start) {
    static char line[256];
    FILE *log = fopen("log", "r");
    require(log != NULL, "cannot read a program's output");
    const bool found = fgets(line, sizeof line, log) != NULL && strncmp(line, start, strlen(start)) == 0;
    (void)fclose(log);
    return found ? line + strlen(start) : "";
}

static double time_counter(void *user) {
    counter *program = user;
    const double start = now_ms();
    const int status = run_program(program->words);
    const double time = now_ms() - start;
    program->miscounted |=
        status != 1 || strtol(logged_after(program->before_count), NULL, 10) != CHANGED_PIXELS;
    return time;
}

// Moves into a new folder, and writes a.png and b.png there. Each change is the least there can be.
static void write_pair(limn_context *context) {
    limn_error error;
    limn_scene *scene = limn_scene_load(context, "scenes/chess.gltf", NULL, &error);
    require(scene != NULL, error.message);
    limn_image *image =
        limn_render(context, scene, &(limn_render_desc){.width = WIDTH, .height = HEIGHT}, &error);
    require(image != NULL, error.message);
    enter_scratch_folder();
    require(limn_image_save(image, "a.png", NULL, &error), error.message);
    const limn_image_desc *desc = limn_image_describe(image);
    for (size_t i = 0; i < CHANGED_PIXELS; i++) {
        uint8_t *row = (uint8_t *)desc->pixels + i * (HEIGHT / CHANGED_PIXELS) * desc->stride;
        row[4 * i * (WIDTH / CHANGED_PIXELS) + i % 3] ^= 1;
    }
    require(limn_image_save(image, "b.png", NULL, &error), error.message);
    limn_image_destroy(image);
    limn_scene_destroy(scene);
}

// Prints one row, and gives whether both counted right.
static bool time_both(const char *program, const char *writer) {
    counter limn = {{program, "diff", "a.png", "b.png"}, .before_count = "different: "};
    counter peer = {{"compare", "-metric", "AE", "a.png", "b.png", "null:"}, .before_count = ""};
    timing times[2];
    race((contender[]){{time_counter, &limn}, {time_counter, &peer}}, 2, ROUNDS, times);
    const bool right = !limn.miscounted && !peer.miscounted;
    printf("%-11s", writer);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.2fx%s\n", times[1].median / times[0].median, right ? "" : "  THE COUNTS ARE WRONG");
    (void)fflush(stdout);
    return right;
}

int main(void) {
    const char *program = getenv("LIMN_PROGRAM");
    require(program != NULL, "run this through make bench");
    limn_context *context = make_context();
    write_pair(context);
    (void)run_program((const char *[]){"compare", "-version", NULL});
    const char *version = logged_after("Version: ImageMagick ");
    printf("Exact diff: limn %s and ImageMagick %.*s (compare -metric AE A B null:)\n", limn_version(),
           (int)strcspn(version, " "), version);
    printf(
        "%dx%d PNGs, %d pixels apart, %d threads; ms for the process: median (quartiles) of %d alternating "
        "runs\n",
        WIDTH, HEIGHT, CHANGED_PIXELS, limn_context_threads(context), ROUNDS);
    limn_context_destroy(context);
    printf("%-11s %8s %-15s %8s %-15s %7s\n", "written by", "limn", "", "compare", "", "ratio");
    const bool right = time_both(program, "limn");
    // Most programs choose a filter for each row and compress harder, which makes other work for a reader.
    require(run_program((const char *[]){"mogrify", "-quality", "75", "a.png", "b.png", NULL}) == 0,
            "mogrify failed");
    const bool right_again = time_both(program, "ImageMagick");
    printf("\n");
    return right && right_again ? 0 : 1;
}
