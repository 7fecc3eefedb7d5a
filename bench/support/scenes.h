// What the rasterizers are timed on: a scene, and how to draw it.
#ifndef SUPPORT_SCENES_H
#define SUPPORT_SCENES_H

#include "support/workloads.h"

typedef struct timed_scene {
    const char *name;
    limn_scene *scene;
    limn_render_desc frame;
    double least_psnr; // two renderers that agree less than this have not drawn the same
} timed_scene;

// One of the generated meshes, textured and unlit, at one sample a pixel.
timed_scene scene_unlit(limn_context *context, workload_kind kind);
// Normal-mapped metallic-roughness rings on a floor, under a spot light with a shadow map, at 4 samples.
timed_scene scene_lit(limn_context *context);
// Ten textured layers that each fill the screen, blended.
timed_scene scene_layers(limn_context *context);
// Ten thousand lit objects of 48 triangles, each a draw of its own.
timed_scene scene_draws(limn_context *context);
// A model file under one light, at 4 samples. Its materials keep just what the peer's shader has too.
timed_scene scene_of_model(limn_context *context, const char *name, const char *path);

#endif
