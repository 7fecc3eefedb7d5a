// Reads the depth maps: filtered shadows, and ambient occlusion from the horizon around a point.
#include "render/depth_maps.h"

#include "base/simd.h"

enum {
    FILTER_TAPS = 4, // a side
    HORIZON_DIRECTIONS = 16,
    HORIZON_STEPS = 6,
};

// In texels. With the slope bias that the maps are drawn with, it keeps a plane clear of every tap.
static const float NORMAL_OFFSET = 1.5F;

typedef struct map_point {
    limn_vf x, y, depth; // x and y in texels from the top left corner
    limn_vi inside;      // otherwise x and y are some safe place
} map_point;

LIMN_INLINE map_point project(const depth_map *map, limn_vf3 position, float margin) {
    const limn_vf4 clip = limn_transform_point(&map->to_clip, position);
    const limn_vf scale = 1.0F / clip.w;
    const limn_vf x = (1.0F + clip.x * scale) * (0.5F * (float)map->width);
    const limn_vf y = (1.0F - clip.y * scale) * (0.5F * (float)map->height);
    const limn_vi inside = (clip.w > 0.0F) & (x >= margin) & (x < (float)map->width - margin) &
                           (y >= margin) & (y < (float)map->height - margin);
    return (map_point){limn_select(inside, x, limn_splat(margin)), limn_select(inside, y, limn_splat(margin)),
                       clip.z * scale, inside};
}

LIMN_INLINE limn_vi texel_index(const depth_map *map, limn_vf x, limn_vf y) {
    return __builtin_convertvector(y, limn_vi) * map->width + __builtin_convertvector(x, limn_vi);
}

// Percentage-closer filtering: the share of a square, three texels wide, that holds something nearer.
LIMN_INLINE limn_vf shadowed_share(const depth_map *map, map_point at) {
    const limn_vf left = limn_floor(at.x - 1.5F);
    const limn_vf top = limn_floor(at.y - 1.5F);
    const limn_vf one = limn_splat(1.0F);
    const limn_vf across[FILTER_TAPS] = {left + 2.5F - at.x, one, one, at.x - 1.5F - left};
    const limn_vf down[FILTER_TAPS] = {top + 2.5F - at.y, one, one, at.y - 1.5F - top};
    const limn_vi first = texel_index(map, left, top);
    const limn_vf depth = limn_max(at.depth, limn_splat(0.0F)); // a plane runs on behind the map's far side
    limn_vf sum = limn_splat(0.0F);
    for (int32_t row = 0; row < FILTER_TAPS; row++) {
        for (int32_t column = 0; column < FILTER_TAPS; column++) {
            const limn_vf stored = simd_gather(map->depths, first + (row * map->width + column));
            sum += limn_select(stored > depth, across[column] * down[row], limn_splat(0.0F));
        }
    }
    return limn_saturate(sum / 9.0F);
}

// Of the side that faces `direction`.
LIMN_INLINE limn_vf3 normal_towards(const surface_batch *surface, int32_t i, limn_vf3 direction) {
    const limn_vf3 normal = limn_normalize(limn_load3(surface->normal, i));
    return limn_select3(limn_dot(normal, direction) < 0.0F, limn_negate3(normal), normal);
}

void KERNEL(apply_shadow_maps)(const depth_maps *maps, size_t light, const surface_batch *surface,
                               light_sample *sample) {
    const depth_map *first = maps->shadows.items;
    const depth_map *end = first + maps->shadows.count;
    while (first < end && first->light < light) {
        first++;
    }
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf3 position = limn_load3(surface->position, i);
        const limn_vf3 normal = normal_towards(surface, i, limn_load3(sample->direction, i));
        const limn_vf3 color = limn_load3(sample->color, i);
        limn_vi waiting = color.x + color.y + color.z != 0.0F;
        limn_vf shadowed = limn_splat(0.0F);
        // The first map that holds a point decides, which picks a cascade and a cube's face alike.
        for (const depth_map *map = first; map < end && map->light == light && limn_any(waiting); map++) {
            const limn_vf offset =
                limn_transform_point(&map->to_clip, position).w * ((float)map->texel_size * NORMAL_OFFSET);
            const map_point at = project(map, limn_add_scaled3(position, normal, offset), 3);
            if (limn_any(waiting & at.inside)) {
                shadowed = limn_select(waiting & at.inside, shadowed_share(map, at), shadowed);
                waiting &= ~at.inside;
            }
        }
        limn_store3(sample->color, i, limn_scale3(color, 1.0F - shadowed));
    }
}

// The squared sine of the angle at which whatever the camera sees at `probe` stands above a point. That is
// the share of light, weighted by the cosine, which a horizon so high takes.
LIMN_INLINE limn_vf horizon_at(const depth_maps *maps, limn_vf3 position, limn_vf3 normal, limn_vf3 probe,
                               float reach) {
    const depth_map *map = &maps->view;
    const map_point at = project(map, probe, 0);
    const limn_vf3 clip = {(limn_floor(at.x) + 0.5F) * (2 / (float)map->width) - 1.0F,
                           1.0F - (limn_floor(at.y) + 0.5F) * (2 / (float)map->height),
                           simd_gather(map->depths, texel_index(map, at.x, at.y))};
    const limn_vf4 seen = limn_transform_point(&maps->view_to_world, clip);
    const limn_vf3 offset = limn_sub3(limn_scale3(limn_xyz(seen), 1.0F / seen.w), position);
    const limn_vf height = limn_dot(offset, normal) - 0.005F * reach; // rounding must not raise a flat floor
    const limn_vf squared = limn_dot(offset, offset);
    const limn_vf fade = limn_saturate(2.0F - squared / (reach * reach)); // a hard limit would show as rings
    return limn_select(at.inside & (clip.z > 0.0F) & (height > 0.0F) & (fade > 0.0F),
                       fade * height * height / squared, limn_splat(0.0F));
}

void KERNEL(apply_view_occlusion)(const depth_maps *maps, float reach, shading_points *points) {
    const surface_batch *surface = points->surface;
    const limn_vf3 askew = limn_splat3((limn_vec3){0.53, 0.29, -0.8}); // along no likely normal
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf3 position = limn_load3(surface->position, i);
        const limn_vf3 normal = normal_towards(surface, i, limn_load3(points->normal, i));
        limn_vf3 along = limn_normalize(limn_cross(normal, askew));
        limn_vf hidden = limn_splat(0.0F);
        for (int32_t direction = 0; direction < HORIZON_DIRECTIONS; direction++) {
            // Each direction has its steps at other distances, so that they leave no bands.
            const float start = ((float)(direction * 7 % HORIZON_DIRECTIONS) + 1) / HORIZON_DIRECTIONS;
            limn_vf horizon = limn_splat(0.0F);
            for (int32_t step = 0; step < HORIZON_STEPS; step++) {
                const float share = ((float)step + start) / HORIZON_STEPS;
                const limn_vf3 probe = limn_add_scaled3(position, along, limn_splat(share * share * reach));
                horizon = limn_max(horizon, horizon_at(maps, position, normal, probe, reach));
            }
            hidden += horizon;
            // A sixteenth of a turn.
            along = limn_add_scaled3(limn_scale3(along, limn_splat(0.9238795F)), limn_cross(normal, along),
                                     limn_splat(0.3826834F));
        }
        limn_store(points->occlusion, i,
                   limn_load(points->occlusion, i) * (1.0F - hidden / (float)HORIZON_DIRECTIONS));
    }
}
