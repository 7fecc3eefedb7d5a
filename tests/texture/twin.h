// A slow twin of the texture unit in double precision, written from the OpenGL specification's formulas.
#ifndef TEXTURE_TWIN_H
#define TEXTURE_TWIN_H

#include "support/textures.h"

enum {
    TWIN_SIDE = 24
};

typedef struct twin {
    const test_texture *source;
    type_traits traits;
    double rounding; // of the real texture's texels
    double texels[TEST_LEVELS][TEST_LAYERS][TWIN_SIDE][TWIN_SIDE][4];
} twin;

void twin_init(twin *t, const test_texture *source);

// Does item `i` of a lookup. Returns false if it is so close to a jump that rounding decides the result.
bool twin_sample(const twin *t, const limn_sampler *sampler, const limn_lookup *lookup, int32_t i,
                 double rgba[4]);

#endif
