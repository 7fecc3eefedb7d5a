// The second step of shading, shared by both engines: how much light a surface sends towards the viewer.
// Each light is a separate call, so that an engine can test its shadow before adding it.
#ifndef SHADING_LIGHTING_H
#define SHADING_LIGHTING_H

#include "shading/material.h"

#include <limn/scene.h>

// A light, placed in the same space as the surfaces.
typedef struct prepared_light {
    limn_light_desc desc;
    limn_vec3 position;
    limn_vec3 backwards;           // against the direction in which it shines
    float cone_scale, cone_offset; // from the cosine of the angle off the axis to 0..1
} prepared_light;

enum {
    STUDIO_LIGHTS = 3,
    SOFTBOXES = 2,
};

// Light from all around: a sky above a ground, and bright patches for shiny surfaces to show.
typedef struct environment {
    limn_rgb sky, ground;
    limn_vec3 up;
    limn_vec3 softboxes[SOFTBOXES];
    float softbox_brightness;
    bool metal_only; // nothing else sees it
} environment;

typedef struct lighting {
    const prepared_light *lights;
    size_t light_count;
    environment surroundings;
} lighting;

// `transform` takes the light's own space to the surfaces'.
prepared_light light_prepare(const limn_light_desc *desc, const limn_mat4 *transform);
// Key, fill and rim lights and their surroundings, arranged around a camera's transform.
void studio_arrange(const limn_mat4 *camera, limn_vec3 up, prepared_light lights[STUDIO_LIGHTS],
                    environment *surroundings);

// What one light does at each point, if nothing is in its way.
typedef struct light_sample {
    limn_floats direction[3]; // towards the light, unit length
    limn_floats distance;     // infinite for a directional light
    limn_floats color[3];     // sent on to the viewer
} light_sample;

KERNEL_DECLARE(void, light_reflect,
               (const prepared_light *light, const shading_points *points, light_sample *out));
// Writes the light that needs no light source: what the surface emits, and what it takes from all around.
KERNEL_DECLARE(void, environment_reflect,
               (const environment *surroundings, const shading_points *points, limn_floats *rgb));

#endif
