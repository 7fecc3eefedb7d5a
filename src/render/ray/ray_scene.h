// A prepared scene as the ray engine needs it: a tracer, and for each of its objects what shading must know.
#ifndef RENDER_RAY_RAY_SCENE_H
#define RENDER_RAY_RAY_SCENE_H

#include "render/ray/marks.h"

#include <limn/trace.h>

// A shadow ray stops at the first opaque thing it finds, but must visit all the others.
typedef enum ray_layer {
    LAYER_OPAQUE = 1,
    LAYER_SEE_THROUGH = 2,
    LAYER_MARKS = 4, // cast no shadows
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

// All that the quads of lines and points depend on. It has no padding, so that it can be compared whole.
typedef struct mark_facing {
    limn_mat4 camera;
    double pixel_size;
    int64_t projection, point_size, line_width;
} mark_facing;

typedef struct ray_scene {
    limn_tracer *tracer;
    limn_vec3 origin;    // the point of the world that is the tracer's origin
    ray_object *objects; // by the tracer's numbers, so entry 0 is unused
    uint32_t object_count;
    mark_quads *marks; // for each instance of lines or points
    size_t mark_count;
    // What it was last brought up to date for.
    limn_switch culling;
    uint64_t pose;
    mark_facing facing;
    bool has_see_through, has_cutouts, has_media, has_textures;
} ray_scene;

// Builds it, or follows the scene to this frame if need be. All zero is empty, as it is after a failure.
bool ray_scene_update(ray_scene *traced, const frame *current, limn_error *error);
void ray_scene_free(limn_context *context, ray_scene *traced);

#endif
