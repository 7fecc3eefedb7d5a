// The rasterizer's ground: one triangle over the whole picture, whose pixels each look along their own ray.
#include "render/mesh_shaders.h"

#include "base/simd.h"
#include "base/vector.h"
#include "render/ground.h"

void KERNEL(ground_vertex_shader)(const void *uniforms, limn_vertex_batch *batch) {
    (void)uniforms;
    memcpy(batch->position, batch->attributes[0], sizeof batch->position);
}

static bool look_at_ground(const frame *current, const limn_fragment_batch *batch, ground_batch *ground) {
    const limn_render_desc *settings = &current->settings;
    const limn_mat4 *camera = &current->camera.transform;
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    const limn_vf3 right = limn_splat3(limn_vec3_scale(mat4_column(camera, 0), current->pixel_size));
    const limn_vf3 down = limn_splat3(limn_vec3_scale(mat4_column(camera, 1), -current->pixel_size));
    const limn_vf3 forwards = limn_negate3(limn_splat3(mat4_column(camera, 2)));
    limn_floats origin[3];
    limn_floats direction[3];
    LIMN_FOR_LANES (i, batch->count) { // the frame's origin is the eye
        const limn_vf x =
            limn_load(batch->position[0], i) + (float)(settings->region.x - frame_axis_x(current));
        const limn_vf y =
            limn_load(batch->position[1], i) + ((float)settings->region.y - 0.5F * (float)settings->height);
        const limn_vf3 across = limn_add_scaled3(limn_scale3(right, x), down, y);
        limn_store3(origin, i, parallel ? across : limn_splat3((limn_vec3){0}));
        limn_store3(direction, i, parallel ? forwards : limn_add3(forwards, across));
    }
    return KERNEL(ground_meet)(current, batch->count, origin, direction, ground);
}

void KERNEL(ground_fragment_shader)(const void *uniforms, limn_fragment_batch *batch) {
    const mesh_uniforms *u = uniforms;
    const lighting *lights = &u->current->lights;
    ground_batch ground;
    memset(batch->color, 0, 4 * sizeof(limn_floats));
    if (!look_at_ground(u->current, batch, &ground)) {
        return;
    }
    if (u->current->maps->occlusion.depths != NULL) {
        KERNEL(apply_occlusion_map)(u->current, &ground.points);
    }
    for (size_t light = 0; light < lights->light_count; light++) {
        light_sample white;
        memcpy(white.direction, ground.up, sizeof white.direction);
        memcpy(white.color, ground.points.color, sizeof white.color);
        if (u->current->maps->shadows.list.count > 0) {
            KERNEL(apply_shadow_maps)(u->current, light, &ground.surface, &white);
        }
        KERNEL(ground_add_light)(&ground, &lights->lights[light], white.color);
    }
    KERNEL(ground_darkness)(&ground, batch->color[3]);
}
