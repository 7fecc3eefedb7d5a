#include "shading/lighting.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>

prepared_light light_prepare(const limn_light_desc *desc, const limn_mat4 *transform) {
    const double inner = limn_scalar_cos(desc->inner_angle);
    const double outer = limn_scalar_cos(desc->outer_angle);
    const double cone_scale = 1 / MAX(inner - outer, 0.001);
    const double scale = limn_vec3_length(mat4_column(transform, 0));
    const double radius = desc->type == LIMN_LIGHT_DIRECTIONAL ? limn_scalar_tan(fmin(desc->radius, 1.5))
                                                               : desc->radius * scale;
    return (prepared_light){
        .desc = *desc,
        .position = mat4_column(transform, 3),
        .backwards = limn_vec3_normalize(mat4_column(transform, 2)),
        .sides = {limn_vec3_scale(mat4_column(transform, 0), desc->width),
                  limn_vec3_scale(mat4_column(transform, 1), desc->height)},
        .radius = (float)radius,
        .cone_scale = (float)cone_scale,
        .cone_offset = (float)(-outer * cone_scale),
    };
}

bool light_has_size(const prepared_light *light) {
    return light->desc.type == LIMN_LIGHT_AREA || light->radius > 0;
}

// The strengths are such that a white matt surface comes to about 1 where it is lit best.
void studio_arrange(const limn_mat4 *camera, limn_vec3 up, prepared_light lights[STUDIO_LIGHTS],
                    environment *surroundings) {
    static const struct {
        limn_vec3 from; // in the camera's space: right, up, towards the viewer
        double strength;
    } rig[STUDIO_LIGHTS] = {{{-0.55, 0.6, 0.6}, 0.62}, {{0.75, 0.0, 0.55}, 0.17}, {{0.4, 0.5, -0.75}, 0.25}};

    for (int32_t i = 0; i < STUDIO_LIGHTS; i++) {
        const float intensity = (float)(rig[i].strength * LIMN_PI);
        lights[i] = (prepared_light){
            .desc = {.type = LIMN_LIGHT_DIRECTIONAL,
                     .intensity = {intensity, intensity, intensity},
                     .no_shadows = i > 0},
            .backwards = limn_vec3_normalize(limn_mat4_direction(camera, rig[i].from)),
        };
    }
    const hemispheres room = {.sky = {0.44F, 0.44F, 0.44F}, .ground = {0.19F, 0.19F, 0.19F}};
    *surroundings = (environment){
        .matt = room,
        .backdrop = room,
        .up = up,
        .softboxes = {lights[0].backwards, lights[1].backwards},
        .softbox_brightness = 1.6F,
    };
}
