#include "solid.h"

#include "view.h"

solid solid_seen_from(limn_vec3 eye, limn_vec3 target, double degrees, limn_rect viewport) {
    return (solid){
        .model = limn_mat4_identity(),
        .camera = view_camera(eye, target, degrees, viewport),
        .eye = eye,
        .lamp = {-5, 8, 5},
        .color = {1, 1, 1},
        .lamp_color = {1, 0.92F, 0.8F},
        .ambient = {0.13F, 0.16F, 0.23F},
    };
}

void solid_vertex(const void *uniforms, limn_vertex_batch *batch) {
    const solid *object = uniforms;
    const limn_mat4 for_normals = limn_mat4_for_normals(&object->model);
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf4 world = limn_transform_point(&object->model, limn_load3(batch->attributes[0], i));
        const limn_vf3 normal = limn_transform_direction(&for_normals, limn_load3(batch->attributes[1], i));
        limn_store4(batch->position, i, limn_transform4(&object->camera, world));
        limn_store3(batch->varyings + SOLID_POSITION, i, limn_xyz(world));
        limn_store3(batch->varyings + SOLID_NORMAL, i, normal);
    }
}

limn_vf3 solid_reflectance(limn_vf3 color, limn_vf3 normal, limn_vf3 to_lamp, limn_vf3 to_eye) {
    const limn_vf3 light = limn_normalize(to_lamp);
    const limn_vf3 halfway = limn_normalize(limn_add3(light, limn_normalize(to_eye)));
    const limn_vf gloss = 0.5F * limn_pow(limn_dot(normal, halfway), limn_splat(60));
    return limn_scale3(limn_add3(color, limn_make3(gloss, gloss, gloss)),
                       limn_saturate(limn_dot(normal, light)));
}

limn_vf3 solid_shade(const solid *object, const limn_fragment_batch *batch, int32_t i, limn_vf3 light) {
    const limn_vf3 position = limn_load3(batch->varyings + SOLID_POSITION, i);
    const limn_vf3 normal = limn_normalize(limn_load3(batch->varyings + SOLID_NORMAL, i));
    const limn_vf3 color = limn_splat_rgb(object->color);
    const limn_vf3 direct = solid_reflectance(color, normal, limn_sub3(limn_splat3(object->lamp), position),
                                              limn_sub3(limn_splat3(object->eye), position));
    const limn_vf3 ambient = limn_mul3(color, limn_splat_rgb(object->ambient));
    return limn_add_scaled3(limn_mul3(direct, light), ambient,
                            0.7F + 0.3F * normal.y); // more comes from above
}

void solid_fragment(const void *uniforms, limn_fragment_batch *batch) {
    const solid *object = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf3 color = solid_shade(object, batch, i, limn_splat_rgb(object->lamp_color));
        limn_store4(batch->color, i, limn_make4(color, limn_splat(1)));
    }
}
