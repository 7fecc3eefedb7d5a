// From a lookup's rows to a place in one layer, or in a volume, and how that changes from pixel to pixel.
#ifndef TEXTURE_PLACE_H
#define TEXTURE_PLACE_H

#include "base/simd.h"
#include "texture/texture.h"

// A value, and its change per pixel to the right and downwards.
typedef struct sloped {
    limn_vf value, ddx, ddy;
} sloped;

typedef struct place {
    sloped at[3]; // u, v and w
    limn_vi layer;
    limn_vf reference;
} place;

LIMN_INLINE bool lookup_has_slopes(const limn_lookup *lookup) {
    return lookup->ddx != NULL && lookup->ddy != NULL && lookup->lod == NULL;
}

LIMN_INLINE sloped sloped_load(const limn_lookup *lookup, int32_t row, int32_t i) {
    const limn_vf value = limn_load(lookup->coords[row], i);
    return lookup_has_slopes(lookup)
               ? (sloped){value, limn_load(lookup->ddx[row], i), limn_load(lookup->ddy[row], i)}
               : (sloped){.value = value};
}

// The quotient rule.
LIMN_INLINE sloped sloped_divide(sloped a, sloped b) {
    const limn_vf quotient = a.value / b.value;
    const limn_vf inverse = 1.0F / b.value;
    return (sloped){quotient, (a.ddx - quotient * b.ddx) * inverse, (a.ddy - quotient * b.ddy) * inverse};
}

LIMN_INLINE sloped sloped_scale(sloped a, limn_vf factor) {
    return (sloped){a.value * factor, a.ddx * factor, a.ddy * factor};
}

LIMN_INLINE sloped sloped_select(limn_vi mask, sloped yes, sloped no) {
    return (sloped){limn_select(mask, yes.value, no.value), limn_select(mask, yes.ddx, no.ddx),
                    limn_select(mask, yes.ddy, no.ddy)};
}

// A direction's largest component picks the face, and divides the other two. The signs are those of the table
// in cube.c.
LIMN_INLINE void project_on_cube(place *p) {
    const sloped x = p->at[0];
    const sloped y = p->at[1];
    const sloped z = p->at[2];
    const limn_vi on_z = limn_abs(z.value) >= limn_max(limn_abs(x.value), limn_abs(y.value));
    const limn_vi on_y = ~on_z & (limn_abs(y.value) >= limn_abs(x.value));
    const sloped major = sloped_select(on_z, z, sloped_select(on_y, y, x));
    const limn_vi negative = major.value < 0.0F;
    const limn_vf half = limn_splat(0.5F);
    const limn_vf signed_half = limn_select(negative, -half, half);
    const sloped right = sloped_divide(sloped_select(on_y | on_z, x, z), major);
    const sloped down = sloped_divide(sloped_select(on_y, z, y), major);
    p->at[0] = sloped_scale(right, limn_select(on_z, half, limn_select(on_y, signed_half, -half)));
    p->at[1] = sloped_scale(down, limn_select(on_y, half, -signed_half));
    p->at[0].value += half;
    p->at[1].value += half;
    p->layer = p->layer * CUBE_FACES + (on_z & 4) + (on_y & 2) + (negative & 1);
}

LIMN_INLINE place place_of(const limn_texture *texture, texture_shape shape, const limn_lookup *lookup,
                           int32_t i) {
    const int32_t coordinates = shape_coordinates(shape);
    place p;
    UNROLLED
    for (int32_t axis = 0; axis < 3; axis++) {
        p.at[axis] = axis < coordinates ? sloped_load(lookup, axis, i) : (sloped){.value = limn_splat(0.0F)};
    }
    p.layer = limn_splat_int(0);
    int32_t row = coordinates;
    if (shape.array) {
        const int32_t last = texture->level_layers[0] / (shape.cube ? CUBE_FACES : 1) - 1;
        p.layer = limn_to_int(limn_clamp(limn_load(lookup->coords[row++], i) + 0.5F, 0.0F, (float)last));
    }
    p.reference = lookup->shadow ? limn_load(lookup->coords[row++], i) : limn_splat(0.0F);
    if (lookup->projective) {
        const sloped divisor = sloped_load(lookup, row, i);
        UNROLLED
        for (int32_t axis = 0; axis < 3; axis++) {
            p.at[axis] = axis < coordinates ? sloped_divide(p.at[axis], divisor) : p.at[axis];
        }
        p.reference /= divisor.value;
    }
    if (shape.cube) {
        project_on_cube(&p);
    }
    return p;
}

#endif
