// Seeded textures, samplers and lookups of every type.
#ifndef SUPPORT_TEXTURES_H
#define SUPPORT_TEXTURES_H

#include "support/support.h"

enum {
    TEXTURE_TYPES = LIMN_TEXTURE_CUBE_ARRAY + 1,
    TEST_LEVELS = 6,
    TEST_LAYERS = 12,
    TEST_ROWS = 6,
};

typedef struct type_traits {
    int32_t axes, coordinates; // neither counts a layer
    bool cube, array;
} type_traits;

type_traits traits_of(limn_texture_type type);

typedef struct texture_plan {
    limn_texture_type type;
    limn_image_desc image; // the height is ignored where the type settles it
    int32_t depth;         // slices, layers or cubes, where the type has several
    bool own_levels, opaque;
} texture_plan;

typedef struct test_texture {
    limn_texture_desc desc;
    limn_texture *texture;
    int32_t levels;
    limn_extent sizes[TEST_LEVELS];
    limn_image *images[TEST_LEVELS * TEST_LAYERS];
} test_texture;

void random_texture(limn_context *context, texture_plan plan, uint64_t *random, test_texture *out);
void test_texture_free(test_texture *t);

// With anisotropy 1.
limn_sampler random_sampler(uint64_t *random);

typedef struct test_lookups {
    limn_floats coords[TEST_ROWS], ddx[TEST_ROWS], ddy[TEST_ROWS], lod, bias;
} test_lookups;

// Fills all rows. Returns a full batch with coords, ddx and ddy set, and otherwise as `form` is.
limn_lookup random_lookups(limn_texture_type type, limn_lookup form, uint64_t *random, test_lookups *rows);

#endif
