#include "render/clip_planes.h"

#include "base/numbers.h"

clip_region clip_region_of(const limn_render_desc *settings, limn_vec3 origin) {
    clip_region region = {0};
    for (int32_t i = 0; i < LIMN_MAX_CLIP_PLANES; i++) {
        const limn_clip_plane *plane = &settings->clip_planes[i];
        if (limn_vec3_length(plane->normal) > 0) {
            const limn_vec3 inwards = limn_vec3_scale(limn_vec3_normalize(plane->normal), -1);
            region.sides[region.count++] =
                (half_space){inwards, limn_vec3_dot(inwards, limn_vec3_sub(origin, plane->position))};
        }
    }
    return region;
}

static void narrow_ray(const half_space *side, limn_ray_batch *rays, int32_t i) {
    const limn_vec3 origin = {rays->origin[0][i], rays->origin[1][i], rays->origin[2][i]};
    const limn_vec3 direction = {rays->direction[0][i], rays->direction[1][i], rays->direction[2][i]};
    const double inside = limn_vec3_dot(side->inwards, origin) + side->offset;
    const double rate = limn_vec3_dot(side->inwards, direction);
    if (rate > 0) {
        rays->t_min[i] = MAX(rays->t_min[i], (float)(-inside / rate));
    } else if (rate < 0) {
        rays->t_max[i] = MIN(rays->t_max[i], (float)(-inside / rate));
    }
    if ((rate == 0 && inside < 0) || rays->t_min[i] >= rays->t_max[i]) {
        rays->t_min[i] = rays->t_max[i] = 0;
    }
}

void clip_region_narrow(const clip_region *region, limn_ray_batch *rays) {
    for (int32_t side = 0; side < region->count; side++) {
        for (int32_t i = 0; i < rays->count; i++) {
            narrow_ray(&region->sides[side], rays, i);
        }
    }
}
