// Draws one of the benchmarks' scenes again and again, with no peer beside it: something to run a profiler
// on. Prints the least and the median time, and a hash of the picture, which tuning must leave as it is.
#include "support/measure.h"
#include "support/scenes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static timed_scene scene_named(limn_context *context, const char *name) {
    static const char *const unlit[WORKLOAD_KINDS] = {"fill", "overdraw", "tiny"};
    for (workload_kind kind = 0; kind < WORKLOAD_KINDS; kind++) {
        if (strcmp(name, unlit[kind]) == 0) {
            return scene_unlit(context, kind);
        }
    }
    if (strcmp(name, "lit") == 0) {
        return scene_lit(context);
    }
    if (strcmp(name, "layers") == 0) {
        return scene_layers(context);
    }
    return strcmp(name, "draws") == 0 ? scene_draws(context) : scene_of_model(context, name, name);
}

// FNV-1a.
static uint32_t hash_of(const limn_image *image) {
    const limn_image_desc *desc = limn_image_describe(image);
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < desc->stride * desc->height; i++) {
        hash = (hash ^ ((const uint8_t *)desc->pixels)[i]) * 16777619U;
    }
    return hash;
}

int main(int count, char **words) {
    require(count == 5,
            "usage: frames fill|overdraw|tiny|lit|layers|draws|MODEL raster|ray|depth THREADS FRAMES");
    limn_context *context = make_context_with((int32_t)strtol(words[3], NULL, 10));
    timed_scene timed = scene_named(context, words[1]);
    timed.frame.engine = strcmp(words[2], "raster") == 0 ? LIMN_ENGINE_RASTER : LIMN_ENGINE_RAY;
    timed.frame.pass = strcmp(words[2], "depth") == 0 ? LIMN_PASS_DEPTH : LIMN_PASS_COLOR;
    timed_renderer own = timed_renderer_create(context, timed.scene, &timed.frame);
    const int32_t frames = (int32_t)strtol(words[4], NULL, 10);
    require(frames > 0, "FRAMES must be at least 1");
    timing time;
    race(&(contender){time_frame, &own}, 1, frames, &time);
    printf("%-9s least %7.2f ms, median %7.2f ms, picture %08x\n", timed.name, time.least, time.median,
           hash_of(own.picture));
    keep_picture(own.picture, "limn", words[2]);
    limn_renderer_destroy(own.renderer);
    limn_scene_destroy(timed.scene);
    limn_context_destroy(context);
    return 0;
}
