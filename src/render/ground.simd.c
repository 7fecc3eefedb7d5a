#include "render/ground.h"

#include "base/simd.h"
#include "base/vector.h"
#include "render/fog.h"

LIMN_INLINE limn_vf brightness(limn_vf3 color) {
    return color.x + color.y + color.z;
}

bool KERNEL(ground_meet)(const frame *current, int32_t count, const limn_floats *origin,
                         const limn_floats *direction, ground_batch *ground) {
    const limn_vec3 axis = axis_direction(current->settings.up);
    const limn_box bounds = current->prepared->rest_bounds; // so that it stays put when the scene jumps
    if (box_is_empty(bounds)) {
        return false;
    }
    const float level = (float)limn_vec3_dot(limn_vec3_sub(bounds.min, current->origin), axis);
    const limn_vf3 up = limn_splat3(axis);
    bool any = false;
    LIMN_FOR_LANES (i, count) {
        const limn_vf3 from = limn_load3(origin, i);
        const limn_vf3 along = limn_load3(direction, i);
        const limn_vf height = limn_dot(from, up) - level;
        const limn_vf descent = -limn_dot(along, up);
        const limn_vi met =
            (descent > 1e-6F) & (simd_lane_numbers() < count - i) &
            (current->camera.desc.projection == LIMN_ORTHOGRAPHIC ? ~limn_splat_int(0) : height >= 0.0F);
        limn_store3(ground->position, i,
                    limn_select3(met, limn_add_scaled3(from, along, height / descent), up));
        limn_store3(ground->up, i, up);
        limn_store_int(ground->met, i, met);
        any |= limn_any(met);
    }
    if (!any) {
        return false;
    }
    ground->white = (prepared_material){.desc = limn_material_default(LIMN_CLASSIC)};
    ground->surface = (surface_batch){.count = count,
                                      .position = ground->position,
                                      .to_viewer = ground->up,
                                      .normal = ground->up,
                                      .front_facing = ground->met};
    const limn_fog *fog = &current->settings.fog;
    scattering scattered;
    KERNEL(material_evaluate)(&ground->white, &ground->surface, &ground->points);
    KERNEL(environment_scatter)(&current->lights.surroundings, &ground->points, NULL, &scattered);
    LIMN_FOR_LANES (i, count) {
        limn_store(ground->ambient, i, brightness(limn_load3(scattered.color, i)));
        limn_store(ground->direct, i, limn_splat(0.0F));
        limn_store(ground->lost, i, limn_splat(0.0F));
        limn_store(ground->clear, i,
                   fog->type != LIMN_FOG_DEFAULT
                       ? fog_clearness(fog, eye_distance(current, limn_load3(ground->position, i)))
                       : limn_splat(1.0F));
    }
    return true;
}

void KERNEL(ground_add_light)(ground_batch *ground, const prepared_light *light,
                              const limn_floats *arriving) {
    light_sample sample;
    KERNEL(light_reflect)(light, &ground->points, NULL, &sample);
    LIMN_FOR_LANES (i, ground->surface.count) {
        const limn_vf3 color = limn_load3(sample.color, i);
        const limn_vf lost = brightness(color) - brightness(limn_mul3(color, limn_load3(arriving, i)));
        limn_store(ground->direct, i, limn_load(ground->direct, i) + brightness(color));
        limn_store(ground->lost, i, limn_load(ground->lost, i) + lost);
    }
}

void KERNEL(ground_darkness)(const ground_batch *ground, float *darkness) {
    LIMN_FOR_LANES (i, ground->surface.count) {
        const limn_vf ambient = limn_load(ground->ambient, i);
        const limn_vf all = ambient + limn_load(ground->direct, i);
        const limn_vf lost =
            limn_load(ground->lost, i) + ambient * (1.0F - limn_load(ground->points.occlusion, i));
        limn_store(darkness, i,
                   limn_select(limn_load_int(ground->met, i) & (all > 0.0F),
                               limn_saturate(lost / all) * limn_load(ground->clear, i), limn_splat(0.0F)));
    }
}
