// A prepared scene as the ray engine needs it: a tracer, and for each of its objects what shading must know.
#ifndef RENDER_RAY_RAY_SCENE_H
#define RENDER_RAY_RAY_SCENE_H

#include "render/frame.h"

#include <limn/trace.h>

// A shadow ray stops at the first opaque thing it finds, but must visit all the others.
typedef enum ray_layer {
    LAYER_OPAQUE = 1,
    LAYER_SEE_THROUGH = 2,
} ray_layer;

// The rows of an affine transform, ready to be loaded for a vector of different objects.
typedef struct float_transform {
    float rows[3][4];
} float_transform;

typedef struct ray_object {
    const instance *placed; // NULL for an operation of CSG
    float_transform normals_to_world;
    float_transform transform; // a mesh's to the world; a shape's from it
    struct {
        float top_radius; // of a cone
        float handedness; // -1 if mirrored
    } details;            // loaded as one quad
    // Hits are shaded together if their objects have one kind: the same material, and the same type of shape
    // or set of mesh attributes.
    int32_t kind;
    bool even_shadow; // it lets the same light through everywhere, namely:
    limn_rgb shadow_color;
} ray_object;

typedef struct ray_scene {
    limn_tracer *tracer;
    limn_vec3 origin;    // the point of the world that is the tracer's origin
    ray_object *objects; // by the tracer's numbers, so entry 0 is unused
    limn_switch culling; // these two are what it was last brought up to date for
    uint64_t pose;
    bool has_see_through, has_media, has_textures;
} ray_scene;

// Builds it, or follows the scene to its new pose. All zero is empty, as it is after a failure.
bool ray_scene_update(ray_scene *traced, const prepared_scene *prepared, limn_error *error);
void ray_scene_free(limn_context *context, ray_scene *traced);

#endif
