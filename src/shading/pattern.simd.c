// Procedural textures. Each gives the share of the second colour, averaged over the pixel: hard edges by
// their integral, and noise by fading whatever is too fine to see into its mean.
#include "shading/maps.h"

#include "base/simd.h"

typedef uint32_t hash_lanes __attribute__((vector_size(4 * LIMN_LANES)));

// A point, and the size of the pixel around it along each axis.
typedef struct footprint {
    limn_vf3 at, size;
} footprint;

// The mean, over a width around x, of a wave that is 1 for the first `duty` of each unit and then 0.
LIMN_INLINE limn_vf pulses(limn_vf x, limn_vf width, float duty) {
    const limn_vf from = limn_fract(x - 0.5F * width);
    const limn_vf to = from + width;
    const limn_vf area =
        limn_floor(to) * duty + limn_min(limn_fract(to), limn_splat(duty)) - limn_min(from, limn_splat(duty));
    return limn_saturate(area / (to - from));
}

LIMN_INLINE limn_vf square_wave(limn_vf x, limn_vf width) {
    return 2.0F * pulses(x, width, 0.5F) - 1.0F;
}

static limn_vf brick(footprint f, float mortar) {
    const limn_vf u = f.at.x - 0.5F * mortar;
    const limn_vf along = limn_mix(pulses(u + 0.5F, f.size.x, 1 - mortar), pulses(u, f.size.x, 1 - mortar),
                                   pulses(f.at.y, f.size.y, 0.5F));
    return 1.0F - along * pulses(2.0F * f.at.y - mortar, 2.0F * f.size.y, 1 - 2 * mortar);
}

// The slope towards one of the twelve edges of a cube, chosen by the corner's hash (Perlin 2002).
LIMN_INLINE limn_vf corner_slope(hash_lanes hash, limn_vf3 offset) {
    hash = (hash ^ (hash >> 16)) * 0x7FEB352DU;
    hash = (hash ^ (hash >> 15)) * 0x846CA68BU;
    const limn_vi edge = (limn_vi)(((hash >> 16) * 12) >> 16);
    const limn_vf a = limn_select(edge < 8, offset.x, offset.y);
    const limn_vf b = limn_select(edge < 4, offset.y, offset.z);
    return limn_select((edge & 1) == 0, a, -a) + limn_select((edge & 2) == 0, b, -b);
}

LIMN_INLINE limn_vf ease(limn_vf t) {
    return t * t * t * (t * (t * 6.0F - 15.0F) + 10.0F);
}

// Perlin's gradient noise: about -1 to 1, and 0 at whole coordinates.
static limn_vf noise(limn_vf3 p) {
    const limn_vf3 cell = {limn_floor(p.x), limn_floor(p.y), limn_floor(p.z)};
    const limn_vf3 within = limn_sub3(p, cell);
    limn_vf values[8];
    for (uint32_t corner = 0; corner < 8; corner++) {
        const uint32_t x = corner & 1;
        const uint32_t y = corner >> 1 & 1;
        const uint32_t z = corner >> 2;
        const hash_lanes hash = ((hash_lanes)limn_to_int(cell.x) + x) * 0x9E3779B1U +
                                ((hash_lanes)limn_to_int(cell.y) + y) * 0x85EBCA77U +
                                ((hash_lanes)limn_to_int(cell.z) + z) * 0xC2B2AE3DU;
        values[corner] =
            corner_slope(hash, limn_make3(within.x - (float)x, within.y - (float)y, within.z - (float)z));
    }
    for (int32_t corner = 0; corner < 4; corner++) {
        values[corner] = limn_mix(values[corner], values[corner + 4], ease(within.z));
    }
    return limn_mix(limn_mix(values[0], values[2], ease(within.y)),
                    limn_mix(values[1], values[3], ease(within.y)), ease(within.x));
}

// A value that varies `frequency` times a unit, or its mean where pixels are too large to follow that.
LIMN_INLINE limn_vf band_limited(limn_vf value, float mean, footprint f, float frequency) {
    const limn_vf size = limn_max(f.size.x, limn_max(f.size.y, f.size.z)) * frequency;
    return limn_mix(value, limn_splat(mean), limn_smoothstep(limn_splat(0.25F), limn_splat(0.75F), size));
}

// Octaves of noise, each twice as fine and half as strong. Folding them at 0 makes turbulence (Perlin 1985).
static limn_vf fractal(footprint f, int32_t octaves, bool folded) {
    const float mean = folded ? 0.22F : 0;
    limn_vf sum = limn_splat(0.0F);
    for (int32_t octave = 0; octave < octaves; octave++) {
        const float frequency = (float)(1 << octave);
        const limn_vec3 apart = {0.37 * octave, 0.61 * octave, 0.83 * octave}; // or their zeros would line up
        const limn_vf value = noise(limn_add_scaled3(limn_splat3(apart), f.at, limn_splat(frequency)));
        sum += band_limited(folded ? limn_abs(value) : value, mean, f, frequency) / frequency;
    }
    return sum;
}

static limn_vf marble(footprint f, int32_t octaves, float distortion) {
    const limn_vf wave = 0.5F + 0.5F * limn_sin_turns(f.at.x + 1.5F * distortion * fractal(f, octaves, true));
    return band_limited((wave * wave) * (wave * wave), 35.0F / 128, f, 2);
}

// Each year's ring darkens slowly and ends abruptly. The noise is drawn out along the trunk.
static limn_vf wood(footprint f, int32_t octaves, float distortion) {
    const limn_vf3 grain = limn_splat3((limn_vec3){0.5, 0.06, 0.5});
    const limn_vf wander =
        fractal((footprint){limn_mul3(f.at, grain), limn_mul3(f.size, grain)}, octaves, false);
    const limn_vf year = limn_fract(limn_sqrt(f.at.x * f.at.x + f.at.z * f.at.z) + distortion * wander);
    const limn_vf ring = limn_smoothstep(limn_splat(0.2F), limn_splat(0.8F), year) -
                         limn_smoothstep(limn_splat(0.8F), limn_splat(1.0F), year);
    return band_limited(ring, 0.4F, f, 1.5F);
}

static limn_vf pattern_value(const limn_pattern *pattern, footprint f) {
    const int32_t octaves = pattern->octaves != 0 ? pattern->octaves : 5;
    const float hair = 1.0F / 1024; // keeps a face at a round coordinate from flickering between two cells
    switch (pattern->type) {
    case LIMN_PATTERN_CHECKER:
        return 0.5F - 0.5F * square_wave(f.at.x + hair, f.size.x) * square_wave(f.at.y + hair, f.size.y) *
                          square_wave(f.at.z + hair, f.size.z);
    case LIMN_PATTERN_STRIPES:
        return 1.0F - pulses(f.at.x + hair, f.size.x, 0.5F);
    case LIMN_PATTERN_BRICK:
        return brick(f, pattern->mortar);
    case LIMN_PATTERN_NOISE:
        return 0.5F + 0.5F * fractal(f, 1, false);
    case LIMN_PATTERN_TURBULENCE:
        return fractal(f, octaves, true);
    case LIMN_PATTERN_MARBLE:
        return marble(f, octaves, pattern->distortion);
    case LIMN_PATTERN_WOOD:
        return wood(f, octaves, pattern->distortion);
    default:
        return 0.5F + fractal(f, octaves, false);
    }
}

void KERNEL(pattern_sample)(const limn_map *map, const limn_lookup *lookup, limn_floats *rgb) {
    const float farthest = 1e6F; // the finest octave's cells must still have numbers
    const limn_pattern *pattern = &map->pattern;
    LIMN_FOR_LANES (i, lookup->count) {
        limn_vf at[3];
        limn_vf size[3];
        for (int32_t axis = 0; axis < 3; axis++) {
            const bool given = axis < map_dimensions(map);
            const limn_vf change = given ? limn_length2(limn_make2(limn_load(lookup->ddx[axis], i),
                                                                   limn_load(lookup->ddy[axis], i)))
                                         : limn_splat(0.0F);
            at[axis] = given ? limn_clamp(limn_load(lookup->coords[axis], i), -farthest, farthest) : change;
            size[axis] = limn_clamp(change, 1e-4F, farthest);
        }
        const footprint f = {{at[0], at[1], at[2]}, {size[0], size[1], size[2]}};
        limn_store3(rgb, i,
                    limn_mix3(limn_splat_rgb(pattern->colors[0]), limn_splat_rgb(pattern->colors[1]),
                              limn_saturate(pattern_value(pattern, f))));
    }
}
