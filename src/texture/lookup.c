// The ways into the texture unit. A single lookup is a batch of one.
#include "texture/texture.h"

#include "base/context.h"

#include <string.h>

enum {
    MAX_ROWS = 6,   // a direction, a layer, a reference and a divisor
    BASE_LANES = 4, // all kernels give the same bits, so a single lookup takes the narrowest
};

static const limn_sampler *sampler_or_default(const limn_sampler *sampler) {
    static const limn_sampler trilinear = {0};
    return sampler != NULL ? sampler : &trilinear;
}

void limn_texture_sample(const limn_texture *texture, const limn_sampler *sampler, const limn_lookup *lookup,
                         limn_floats *rgba) {
    KERNEL_FOR(texture->context->isa, texture_sample)(texture, sampler_or_default(sampler), lookup, rgba);
}

void limn_texture_fetch(const limn_texture *texture, const limn_fetch *fetch, limn_floats *rgba) {
    KERNEL_FOR(texture->context->isa, texture_fetch)(texture, fetch, rgba);
}

// Puts each value in the first vector of its row. NULL stays NULL.
static const limn_floats *spread(const float *values, int32_t count, limn_floats *rows) {
    if (values == NULL) {
        return NULL;
    }
    for (int32_t row = 0; row < count; row++) {
        for (int32_t lane = 0; lane < BASE_LANES; lane++) {
            rows[row][lane] = values[row];
        }
    }
    return rows;
}

static limn_rgba first_color(const limn_floats *rgba) {
    return (limn_rgba){rgba[0][0], rgba[1][0], rgba[2][0], rgba[3][0]};
}

limn_rgba limn_texture_sample_one(const limn_texture *texture, const limn_sampler *sampler,
                                  const limn_plain_lookup *lookup) {
    const int32_t coordinates = shape_coordinates(texture->shape);
    const int32_t count = coordinates + texture->shape.array + lookup->shadow + lookup->projective;
    const int32_t changing = lookup->projective ? count : coordinates;
    limn_floats rows[3][MAX_ROWS];
    limn_floats bias;
    limn_lookup batch = {.count = 1,
                         .coords = spread(lookup->coords, count, rows[0]),
                         .ddx = spread(lookup->ddx, changing, rows[1]),
                         .ddy = spread(lookup->ddy, changing, rows[2]),
                         .bias = spread(lookup->lod != 0 ? &lookup->lod : NULL, 1, &bias),
                         .shadow = lookup->shadow,
                         .projective = lookup->projective};
    memcpy(batch.offset, lookup->offset, sizeof batch.offset);
    limn_floats rgba[4];
    KERNEL_FOR(LIMN_ISA_BASE, texture_sample)(texture, sampler_or_default(sampler), &batch, rgba);
    return first_color(rgba);
}

limn_rgba limn_texture_fetch_one(const limn_texture *texture, int32_t x, int32_t y, int32_t layer,
                                 int32_t level) {
    const limn_ints rows[4] = {{x}, {y}, {layer}, {level}};
    const limn_fetch fetch = {1, &rows[0], &rows[1], &rows[2], &rows[3]};
    limn_floats rgba[4];
    KERNEL_FOR(LIMN_ISA_BASE, texture_fetch)(texture, &fetch, rgba);
    return first_color(rgba);
}
