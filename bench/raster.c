// The rasterizer beside Mesa's llvmpipe. Exits with status 1 if their pictures disagree.
#include "peers/llvmpipe.h"
#include "support/measure.h"

#include <math.h>
#include <stdio.h>

enum {
    ROUNDS = 21,
    LEAST_PSNR = 40,
};

static const limn_render_desc FRAME = {
    .width = FRAME_WIDTH,
    .height = FRAME_HEIGHT,
    .samples = 1,
    .anisotropy = 1,
    .background = {.type = LIMN_BACKGROUND_COLOR},
};

typedef struct limn_side {
    limn_scene *scene;
    limn_renderer *renderer;
    const limn_image *picture;
} limn_side;

static limn_side load_limn(limn_context *context, const workload *work) {
    limn_error error;
    limn_side side = {.scene = workload_scene(context, work)};
    side.renderer = limn_renderer_create(context, side.scene, &error);
    require(side.renderer != NULL, error.message);
    return side;
}

static double time_limn(void *user) {
    limn_side *side = user;
    limn_error error;
    const double start = now_ms();
    side->picture = limn_renderer_draw(side->renderer, &FRAME, &error);
    require(side->picture != NULL, error.message);
    return now_ms() - start;
}

static double time_llvmpipe(void *user) {
    (void)user;
    const double start = now_ms();
    llvmpipe_draw();
    return now_ms() - start;
}

// All that a process does to draw the million triangles, from generating them on.
static void draw_tiny_once(void *use_limn) {
    limn_context *context = make_context();
    workload work = workload_make(WORKLOAD_TINY);
    if (*(const bool *)use_limn) {
        limn_side side = load_limn(context, &work);
        time_limn(&side);
    } else {
        llvmpipe_start(limn_context_threads(context), workload_texture(context));
        llvmpipe_load(&work);
        llvmpipe_draw();
    }
    workload_free(&work);
}

// Prints one row, and returns how many times faster limn is.
static double compare(limn_context *context, workload_kind kind, limn_image *peer_picture, bool *agree) {
    workload work = workload_make(kind);
    limn_side side = load_limn(context, &work);
    llvmpipe_load(&work);
    timing times[2];
    race((contender[]){{time_limn, &side}, {time_llvmpipe, NULL}}, 2, ROUNDS, times);
    llvmpipe_read(peer_picture);
    const double agreement = psnr(side.picture, peer_picture);
    const double ratio = times[1].median / times[0].median;
    *agree &= agreement >= LEAST_PSNR;

    printf("%-9s %9u", work.name, work.triangle_count);
    print_timing(times[0]);
    print_timing(times[1]);
    printf(" %6.2fx %6.1f dB%s\n", ratio, agreement,
           agreement >= LEAST_PSNR ? "" : "  THE PICTURES DISAGREE");
    keep_picture(side.picture, "limn", work.name);
    keep_picture(peer_picture, "llvmpipe", work.name);
    limn_renderer_destroy(side.renderer);
    limn_scene_destroy(side.scene);
    workload_free(&work);
    return ratio;
}

int main(void) {
    const double limn_memory = peak_megabytes(draw_tiny_once, &(bool){true});
    const double peer_memory = peak_megabytes(draw_tiny_once, &(bool){false});

    limn_context *context = make_context();
    limn_error error;
    limn_image *texture = workload_texture(context);
    limn_image *peer_picture =
        limn_image_create(context, &(limn_image_desc){.width = FRAME_WIDTH, .height = FRAME_HEIGHT}, &error);
    require(peer_picture != NULL, error.message);
    const int32_t threads = limn_context_threads(context);
    printf("Rasterizer: limn %s (%s) and %s\n", limn_version(), limn_isa_name(limn_context_isa(context)),
           llvmpipe_start(threads, texture));
    printf("%dx%d, %d threads; ms a frame: median (quartiles) of %d alternating runs\n", FRAME_WIDTH,
           FRAME_HEIGHT, threads, ROUNDS);
    printf("%-9s %9s %8s %-15s %8s %-15s %7s %9s\n", "workload", "triangles", "limn", "", "llvmpipe", "",
           "ratio", "PSNR");

    bool agree = true;
    double product = 1;
    for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
        product *= compare(context, kind, peer_picture, &agree);
    }
    printf("geometric mean: %.2fx llvmpipe\n", pow(product, 1.0 / WORKLOAD_KINDS));
    printf("peak memory, tiny: limn %.0f MB, llvmpipe %.0f MB (%.2f of it)\n\n", limn_memory, peer_memory,
           limn_memory / peer_memory);
    limn_image_destroy(peer_picture);
    limn_image_destroy(texture);
    limn_context_destroy(context);
    return agree ? 0 : 1;
}
