// The second step of shading, shared by both engines: how much light a surface sends towards the viewer.
// Each light is a separate call, so that an engine can test its shadow before adding it.
#ifndef SHADING_LIGHTING_H
#define SHADING_LIGHTING_H

#include "shading/material.h"
#include "shading/sky.h"

#include <limn/scene.h>

// A light, placed in the same space as the surfaces. Ambient lights are part of the environment instead.
typedef struct prepared_light {
    limn_light_desc desc;
    limn_vec3 position;
    limn_vec3 backwards;           // against the direction in which it shines
    limn_vec3 sides[2];            // of an area light
    float radius;                  // of any other; for a directional one, at a distance of 1
    float cone_scale, cone_offset; // from the cosine of the angle off the axis to 0..1
} prepared_light;

enum {
    STUDIO_LIGHTS = 3,
    SOFTBOXES = 2,
};

typedef struct hemispheres {
    limn_rgb sky, ground;
} hemispheres;

// Light from all around.
typedef struct environment {
    limn_vec3 up;
    hemispheres matt; // what lights matt surfaces

    // What metallic-roughness surfaces mirror: the same kind of backdrop, with bright patches in it.
    hemispheres backdrop;
    limn_vec3 softboxes[SOFTBOXES];
    float softbox_brightness;
    bool metal_only;

    limn_rgb background; // what classic surfaces mirror, and what is seen through glass

    const sky *map; // optional; adds to `matt`, and is mirrored instead of the rest
    bool shows_map; // as the background too
} environment;

typedef struct lighting {
    const prepared_light *lights;
    size_t light_count;
    environment surroundings;
} lighting;

// `transform` takes the light's own space to the surfaces'.
prepared_light light_prepare(const limn_light_desc *desc, const limn_mat4 *transform);
bool light_has_size(const prepared_light *light);
// Key, fill and rim lights and their surroundings, arranged around a camera's transform.
void studio_arrange(const limn_mat4 *camera, limn_vec3 up, prepared_light lights[STUDIO_LIGHTS],
                    environment *surroundings);

// What one light does at each point, if nothing is in its way.
typedef struct light_sample {
    limn_floats direction[3]; // towards the light, unit length
    limn_floats distance;     // infinite for a directional light
    limn_floats color[3];     // sent on to the viewer
} light_sample;

// `spot` is two rows of numbers from 0 to 1 that choose a point of the light; NULL takes its centre.
KERNEL_DECLARE(void, light_reflect,
               (const prepared_light *light, const shading_points *points, const limn_floats *spot,
                light_sample *out));

// How much the points blur the map, for sky_look. A classic surface mirrors it sharply.
static inline const float *map_roughness(const shading_points *points) {
    return points->material->type != LIMN_CLASSIC ? points->roughness : NULL;
}

// The rasterizer takes `seen` as it is; the ray tracer sends a ray to see whether something is in the way.
typedef struct mirror_image {
    limn_floats share[3]; // what is sent on of the light from the mirror direction
    limn_floats seen[3];  // the environment in that direction
} mirror_image;

// What a surface does with the light that comes from no light source.
typedef struct scattering {
    limn_floats color[3];   // emitted, and gathered by the matt part
    limn_floats through[3]; // the share that it lets through from behind
    mirror_image mirror;
    mirror_image coat; // set only for a material with one
} scattering;

// `eta` is the index of refraction on the viewer's side over that on the other; NULL means air outside.
KERNEL_DECLARE(void, environment_scatter,
               (const environment *surroundings, const shading_points *points, const float *eta,
                scattering *out));

#endif
