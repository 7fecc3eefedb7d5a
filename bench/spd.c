// The ray engine beside POV-Ray, on the Standard Procedural Databases in the folder LIMN_DATA/spd.
// Exits with status 1 if their pictures disagree.
#include "peers/povray.h"
#include "support/measure.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SCENE_COUNT = 7,
    ROUNDS = 5,
    LEAST_PSNR = 20, // low, since the two files of a scene differ in highlights and by half a pixel
};

static const char *const SCENES[SCENE_COUNT] = {"balls",  "gears", "mount", "rings",
                                                "teapot", "tetra", "tree"};

// The cut-off is the default of both programs, near enough, and is given to both.
static const limn_render_desc FRAME = {
    .width = 1024,
    .height = 1024,
    .engine = LIMN_ENGINE_RAY,
    .samples = 1,
    .max_depth = 5,
    .min_weight = 0.004F,
};

typedef struct limn_side {
    limn_renderer *renderer;
    const limn_image *picture;
} limn_side;

typedef struct verdict {
    double ratio, net_ratio; // products over the scenes; "net" takes the empty frame off POV-Ray's time
    bool agree;
} verdict;

static double time_limn(void *user) {
    limn_side *side = user;
    limn_error error;
    side->picture = limn_renderer_draw(side->renderer, &FRAME, &error);
    require(side->picture != NULL, error.message);
    return limn_renderer_stats(side->renderer).render_ms;
}

static double time_povray(void *bounding) {
    return povray_trace(*(const povray_bounding *)bounding);
}

static limn_scene *load_both(limn_context *context, const char *data, const char *name) {
    char path[PATH_MAX];
    (void)snprintf(path, sizeof path, "%s/spd/%s.nff", data, name);
    limn_error error;
    limn_scene *scene = limn_scene_load(context, path, NULL, &error);
    require(scene != NULL, error.message);
    (void)snprintf(path, sizeof path, "%s/spd/%s.pov", data, name);
    povray_load(path);
    return scene;
}

// Prints one row. Neither of POV-Ray's ways of bounding wins everywhere, so each scene gets the faster.
static void compare(limn_context *context, const limn_scene *scene, const char *name, double empty_ms,
                    verdict *all) {
    limn_error error;
    limn_side side = {.renderer = limn_renderer_create(context, scene, &error)};
    require(side.renderer != NULL, error.message);
    timing times[3];
    race((contender[]){{time_limn, &side},
                       {time_povray, &(povray_bounding){POVRAY_BOXES}},
                       {time_povray, &(povray_bounding){POVRAY_BSP_TREE}}},
         3, ROUNDS, times);
    const bool tree_wins = times[2].median < times[1].median;
    const timing peer = times[tree_wins ? 2 : 1];
    const double ratio = peer.median / times[0].median;
    const double net_ratio = fmax(peer.median - empty_ms, 0) / times[0].median;
    limn_image *peer_picture = povray_picture(context);
    const double agreement = psnr(side.picture, peer_picture);
    *all = (verdict){all->ratio * ratio, all->net_ratio * net_ratio, all->agree && agreement >= LEAST_PSNR};

    printf("%-7s", name);
    print_timing(times[0]);
    print_timing(peer);
    printf(" %-8s %6.2fx %6.2fx %6.1f dB%s\n", tree_wins ? "BSP tree" : "boxes", ratio, net_ratio, agreement,
           agreement >= LEAST_PSNR ? "" : "  THE PICTURES DISAGREE");
    (void)fflush(stdout);
    keep_picture(side.picture, "limn", name);
    keep_picture(peer_picture, "povray", name);
    limn_image_destroy(peer_picture);
    limn_renderer_destroy(side.renderer);
}

// What POV-Ray's trace time holds whatever the scene: handing out blocks, and passing their pixels on.
static double time_empty_frame(void) {
    timing empty;
    povray_load(NULL);
    race(&(contender){time_povray, &(povray_bounding){POVRAY_BOXES}}, 1, ROUNDS, &empty);
    return empty.median;
}

int main(void) {
    const char *data = getenv("LIMN_DATA");
    if (data == NULL || data[0] == '\0') {
        printf("Ray engine beside POV-Ray: skipped. It needs the SPD scenes in DIR/spd: make bench "
               "DATA=DIR\n\n");
        return 0;
    }
    limn_context *context = make_context();
    const int32_t threads = limn_context_threads(context);
    povray_start(threads, &FRAME);
    const double empty_ms = time_empty_frame();
    printf("Ray engine: limn %s (%s) and %s\n", limn_version(), limn_isa_name(limn_context_isa(context)),
           povray_version());
    printf(
        "%dx%d, %d threads, depth %d, cut-off %g; ms of tracing: median (quartiles) of %d alternating runs\n",
        FRAME.width, FRAME.height, threads, FRAME.max_depth, FRAME.min_weight, ROUNDS);
    printf("net: with the %.0f ms that POV-Ray reports for an empty frame taken off its time, and none off "
           "limn's\n",
           empty_ms);
    printf("%-7s %8s %-15s %8s %-15s %-8s %7s %7s %9s\n", "scene", "limn", "", "POV-Ray", "", "bounding",
           "ratio", "net", "PSNR");

    verdict all = {1, 1, true};
    for (int32_t i = 0; i < SCENE_COUNT; i++) {
        limn_scene *scene = load_both(context, data, SCENES[i]);
        compare(context, scene, SCENES[i], empty_ms, &all);
        limn_scene_destroy(scene);
    }
    printf("geometric mean: %.2fx POV-Ray, %.2fx net\n\n", pow(all.ratio, 1.0 / SCENE_COUNT),
           pow(all.net_ratio, 1.0 / SCENE_COUNT));
    limn_context_destroy(context);
    return all.agree ? 0 : 1;
}
