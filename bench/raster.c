// The rasterizer beside Mesa's llvmpipe. Exits with status 1 if their pictures disagree.
// LIMN_DATA is the folder of sample files, if there is one.
#include "peers/llvmpipe.h"
#include "support/measure.h"
#include "support/process.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    ROUNDS = 15
};

typedef struct model_file {
    const char *name, *path;
} model_file;

static const model_file MODELS[] = {
    {"duck", "gltf/Duck/glTF-Binary/Duck.glb"},
    {"truck", "gltf/CesiumMilkTruck/glTF-Binary/CesiumMilkTruck.glb"},
    {"toycar", "gltf/ToyCar/glTF/ToyCar.gltf"},
    {"bunny", "obj/bunny/stanford-bunny.obj"},
};

static double time_llvmpipe(const llvmpipe_frame *frame, bool depth_first) {
    const double start = now_ms();
    llvmpipe_draw(frame, depth_first);
    return now_ms() - start;
}

static double time_in_one_pass(void *frame) {
    return time_llvmpipe(frame, false);
}

static double time_with_depth_first(void *frame) {
    return time_llvmpipe(frame, true);
}

// All that a process does to draw the million triangles, from generating them on.
static double draw_tiny_once(void *use_limn) {
    limn_context *context = make_context();
    const timed_scene timed = scene_unlit(context, WORKLOAD_TINY);
    timed_renderer own = timed_renderer_create(context, timed.scene, &timed.frame);
    if (*(const bool *)use_limn) {
        return time_frame(&own);
    }
    llvmpipe_start(limn_context_threads(context));
    llvmpipe_frame *peer = llvmpipe_load(timed.scene, &own.plan);
    limn_renderer_destroy(own.renderer);
    return time_in_one_pass(peer);
}

static double peak_megabytes(bool use_limn) {
    process_job job = {draw_tiny_once, &use_limn, 0};
    time_apart(&job);
    return job.megabytes;
}

// Prints one row, destroys the scene, and returns how many times faster limn is.
static double compare(limn_context *context, timed_scene timed, bool *agree) {
    timed_renderer own = timed_renderer_create(context, timed.scene, &timed.frame);
    llvmpipe_frame *peer = llvmpipe_load(timed.scene, &own.plan);
    timing times[3];
    race((contender[]){{time_frame, &own}, {time_in_one_pass, peer}, {time_with_depth_first, peer}}, 3,
         ROUNDS, times);
    const bool depth_first = times[2].median < times[1].median;
    const timing best = times[depth_first ? 2 : 1];

    limn_image *peer_picture = make_image(context, FRAME_WIDTH, FRAME_HEIGHT);
    llvmpipe_draw(peer, depth_first);
    llvmpipe_read(peer, peer_picture);
    const double agreement = psnr(own.picture, peer_picture);
    *agree &= agreement >= timed.least_psnr;

    printf("%-9s %9llu", timed.name, (unsigned long long)limn_scene_describe(timed.scene).triangles);
    print_timing(times[0]);
    print_timing(best);
    printf(" %6.2fx %6.1f dB%s%s\n", best.median / times[0].median, agreement,
           depth_first ? "  depth first" : "",
           agreement >= timed.least_psnr ? "" : "  THE PICTURES DISAGREE");
    keep_picture(own.picture, "limn", timed.name);
    keep_picture(peer_picture, "llvmpipe", timed.name);
    limn_image_destroy(peer_picture);
    llvmpipe_unload(peer);
    limn_renderer_destroy(own.renderer);
    limn_scene_destroy(timed.scene);
    return best.median / times[0].median;
}

static void compare_unlit(limn_context *context, bool *agree) {
    double product = 1;
    for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
        product *= compare(context, scene_unlit(context, kind), agree);
    }
    printf("geometric mean of these: %.2fx llvmpipe\n", pow(product, 1.0 / WORKLOAD_KINDS));
}

static void compare_models(limn_context *context, bool *agree) {
    for (size_t i = 0; i < sizeof MODELS / sizeof *MODELS; i++) {
        char *path = sample_path(MODELS[i].path);
        if (path != NULL) {
            compare(context, scene_of_model(context, MODELS[i].name, path), agree);
        } else {
            printf("%-9s skipped: DATA does not hold %s\n", MODELS[i].name, MODELS[i].path);
        }
        free(path);
    }
}

int main(void) {
    const double limn_memory = peak_megabytes(true);
    const double peer_memory = peak_megabytes(false);

    limn_context *context = make_context();
    const int32_t threads = limn_context_threads(context);
    printf("Rasterizer: limn %s (%s) and %s\n", limn_version(), limn_isa_name(limn_context_isa(context)),
           llvmpipe_start(threads));
    printf("%dx%d, %d threads; ms a frame: median (quartiles) of %d alternating runs\n", FRAME_WIDTH,
           FRAME_HEIGHT, threads, ROUNDS);
    printf("%-9s %9s %8s %-15s %8s %-15s %7s %9s\n", "workload", "triangles", "limn", "", "llvmpipe", "",
           "ratio", "PSNR");

    bool agree = true;
    compare_unlit(context, &agree);
    compare(context, scene_lit(context), &agree);
    compare(context, scene_layers(context), &agree);
    compare(context, scene_draws(context), &agree);
    compare_models(context, &agree);
    printf("peak memory, tiny: limn %.0f MB, llvmpipe %.0f MB (%.2f of it)\n\n", limn_memory, peer_memory,
           limn_memory / peer_memory);
    limn_context_destroy(context);
    return agree ? 0 : 1;
}
