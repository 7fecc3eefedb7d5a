// Loading a model beside Assimp, and how the cost grows with the model. An argument such as "OBJ" keeps only
// the rows that start with it. Exits with status 1 if either side miscounts the triangles.
#include "peers/assimp.h"
#include "support/measure.h"
#include "support/model_files.h"
#include "support/process.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum {
    LARGE = 1000000,
    SMALL = LARGE / 10,
    ROUNDS = 5,
};

static const struct {
    const char *name, *large_path, *small_path;
} FORMS[MODEL_FORMS] = {
    [FORM_OBJ] = {"OBJ v/vt/vn", "large.obj", "small.obj"},
    [FORM_OBJ_BARE] = {"OBJ bare", "large.obj", "small.obj"},
    [FORM_STL] = {"STL binary", "large.stl", "small.stl"},
    [FORM_STL_ASCII] = {"STL ASCII", "large.stl", "small.stl"},
    [FORM_PLY] = {"PLY normals", "large.ply", "small.ply"},
    [FORM_PLY_BARE] = {"PLY bare", "large.ply", "small.ply"},
    [FORM_PLY_ASCII] = {"PLY ASCII", "large.ply", "small.ply"},
};

// Each load has a new process, as a user's has, so that none finds its memory ready for it. This is shared
// with that process.
typedef struct loader {
    uint64_t (*load)(const char *path); // gives the number of triangles
    const char *path;
    uint64_t triangles;
    bool miscounted;
    double least_cpu_ms;
} loader;

static void remove_models(void) {
    for (model_form form = 0; form < MODEL_FORMS; form++) {
        (void)(remove(FORMS[form].large_path) | remove(FORMS[form].small_path));
    }
}

static uint64_t limn_load(const char *path) {
    limn_error error;
    const limn_scene *scene = limn_scene_load(make_context(), path, NULL, &error);
    require(scene != NULL, error.message);
    return limn_scene_describe(scene).triangles;
}

static double load_once(void *user) {
    loader *job = user;
    const clock_t cpu_start = clock();
    const double start = now_ms();
    job->miscounted |= job->load(job->path) != job->triangles;
    const double ms = now_ms() - start;
    const double cpu_ms = (double)(clock() - cpu_start) * 1e3 / CLOCKS_PER_SEC;
    job->least_cpu_ms = job->least_cpu_ms == 0 || cpu_ms < job->least_cpu_ms ? cpu_ms : job->least_cpu_ms;
    return ms;
}

// Prints one row, and gives whether every load counted right.
static bool time_form(model_form form) {
    loader *jobs = mmap(NULL, 3 * sizeof *jobs, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(jobs != MAP_FAILED, "out of memory");
    loader *limn = &jobs[0];
    loader *peer = &jobs[1];
    loader *small = &jobs[2];
    *limn = (loader){limn_load, FORMS[form].large_path, .triangles = LARGE};
    *peer = (loader){assimp_load, FORMS[form].large_path, .triangles = LARGE};
    *small = (loader){limn_load, FORMS[form].small_path, .triangles = SMALL};
    model_file_write(limn->path, form, LARGE);
    model_file_write(small->path, form, SMALL);
    timing times[3];
    process_job runs[] = {{load_once, limn, 0}, {load_once, peer, 0}, {load_once, small, 0}};
    race((contender[]){{time_apart, &runs[0]}, {time_apart, &runs[1]}, {time_apart, &runs[2]}}, 3, ROUNDS,
         times);
    remove_models();
    const bool right = !limn->miscounted && !peer->miscounted && !small->miscounted;
    printf("%-11s", FORMS[form].name);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.1fx %6.1fx %7.0f %9.0f %6.1fx %6.1fx%s\n", times[1].median / times[0].median,
           peer->least_cpu_ms / limn->least_cpu_ms, runs[0].megabytes, runs[1].megabytes,
           times[0].median / times[2].median, runs[0].megabytes / runs[2].megabytes,
           right ? "" : "  THE COUNTS ARE WRONG");
    (void)munmap(jobs, 3 * sizeof *jobs);
    return right;
}

int main(int argc, char **argv) {
    const char *wanted = argc > 1 ? argv[1] : "";
    enter_scratch_folder();
    printf("Loading: limn %s and ", limn_version());
    assimp_print_version();
    printf(" (triangulation only)\n%d triangles; ms: median (quartiles) of %d alternating runs\n", LARGE,
           ROUNDS);
    printf("Targets: a ratio of 5x or more, and growth from %d triangles of 12x or less\n", SMALL);
    printf("%-11s %8s %-15s %8s %-15s %7s %7s %7s %9s %15s\n", "", "limn", "", "Assimp", "", "ratio",
           "in CPU", "limn MB", "Assimp MB", "growth: ms, MB");
    bool right = true;
    for (model_form form = 0; form < MODEL_FORMS; form++) {
        right &= strncmp(FORMS[form].name, wanted, strlen(wanted)) != 0 || time_form(form);
    }
    printf("\n");
    return right ? 0 : 1;
}
