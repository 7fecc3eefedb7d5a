// Sampling and fetching: against the twin, and against answers that are known.
#include "support/pictures.h"
#include "texture/twin.h"

#include <math.h>

static const texture_plan PLANS[] = {
    {.image = {.width = 16, .height = 16}, .depth = 2},
    {.image = {.width = 23, .height = 10}, .depth = 7, .opaque = true},
    {.image = {.width = 1, .height = 1}, .depth = 1},
    {.image = {.width = 1, .height = 7, .linear = true}, .depth = 12, .opaque = true},
    {.image = {.width = 12, .height = 21, .linear = true}, .depth = 3},
    {.image = {.width = 9, .height = 2, .format = LIMN_FORMAT_RGBA16}, .depth = 4, .opaque = true},
    {.image = {.width = 5, .height = 24, .format = LIMN_FORMAT_RGBA32F}, .depth = 5},
    {.image = {.width = 6, .height = 3, .format = LIMN_FORMAT_R32F}, .depth = 2},
    {.image = {.width = 11, .height = 8}, .depth = 6, .own_levels = true},
};

enum {
    TEXTURES = sizeof PLANS / sizeof *PLANS * TEXTURE_TYPES
};

// Each plan as each type.
static void make_texture(limn_context *context, int32_t number, uint64_t *random, test_texture *out) {
    texture_plan plan = PLANS[number / TEXTURE_TYPES];
    plan.type = number % TEXTURE_TYPES;
    plan.depth = plan.type == LIMN_TEXTURE_CUBE_ARRAY && plan.depth > 2 ? 2 : plan.depth;
    random_texture(context, plan, random, out);
}

// The five low bits of `options` turn on one option each.
static limn_lookup lookup_with(uint32_t options, const test_texture *t, uint64_t *random,
                               test_lookups *rows) {
    limn_lookup form = {.shadow = options & 1,
                        .projective = options & 2,
                        .lod = options & 4 ? &rows->lod : NULL,
                        .bias = options & 8 ? &rows->bias : NULL};
    for (int32_t axis = 0; options & 16 && axis < 3; axis++) {
        form.offset[axis] = (int32_t)(test_random(random) % 17) - 8;
    }
    return random_lookups(t->desc.type, form, random, rows);
}

// Returns how many of the lookups the twin could judge.
static int32_t check_batch(const twin *t, const limn_sampler *s, uint32_t options, uint64_t *random) {
    test_lookups rows;
    const limn_lookup lookup = lookup_with(options, t->source, random, &rows);
    limn_floats rgba[4];
    limn_texture_sample(t->source->texture, s, &lookup, rgba);
    int32_t judged = 0;
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        double expected[4];
        const bool certain = twin_sample(t, s, &lookup, i, expected);
        judged += certain;
        for (int32_t c = 0; certain && c < 4; c++) {
            if (!(fabs(rgba[c][i] - expected[c]) <= t->rounding)) {
                cr_assert_fail("type %d, width %d, options %u, filters %d %d %d, wraps %d %d %d: %g, not %g",
                               t->source->desc.type, t->source->sizes[0].width, options, s->mag_filter,
                               s->min_filter, s->mip_filter, s->wrap_u, s->wrap_v, s->wrap_w, rgba[c][i],
                               expected[c]);
            }
        }
    }
    return judged;
}

Test(sample, every_2d_filter_wrap_size_and_format_matches_the_twin) {
    uint64_t random = 3;
    static twin t;
    for (int32_t number = LIMN_TEXTURE_2D; number < TEXTURES; number += TEXTURE_TYPES) {
        test_texture source;
        make_texture(test_context(), number, &random, &source);
        twin_init(&t, &source);
        for (int32_t n = 0; n < 2 * 2 * 3 * 4 * 4; n++) {
            const limn_sampler sampler = {n % 2,      n / 2 % 2, n / 4 % 3,
                                          n / 12 % 4, n / 48,    .border = {0.1F, 0.2F, 0.3F, 0.4F}};
            cr_assert_geq(check_batch(&t, &sampler, 0, &random), LIMN_BATCH - 2);
        }
        test_texture_free(&source);
    }
}

Test(sample, every_type_and_kind_of_lookup_matches_the_twin) {
    uint64_t random = 4;
    static twin t;
    for (int32_t number = 0; number < TEXTURES; number++) {
        test_texture source;
        make_texture(test_context(), number, &random, &source);
        twin_init(&t, &source);
        int32_t judged = 0;
        for (uint32_t options = 0; options < 64; options++) {
            const limn_sampler sampler = random_sampler(&random);
            judged += check_batch(&t, &sampler, options, &random);
        }
        cr_assert_gt(judged, 60 * LIMN_BATCH);
        test_texture_free(&source);
    }
}

static void assert_same_color(limn_rgba one, const limn_floats *rgba, int32_t i) {
    if (one.r != rgba[0][i] || one.g != rgba[1][i] || one.b != rgba[2][i] || one.a != rgba[3][i]) {
        cr_assert_fail("item %d has red %.9g alone, and %.9g in a batch", i, one.r, rgba[0][i]);
    }
}

static limn_rgba sample_alone(const limn_texture *texture, const limn_sampler *sampler, const limn_lookup *l,
                              int32_t i) {
    float rows[3][TEST_ROWS];
    for (int32_t row = 0; row < TEST_ROWS; row++) {
        rows[0][row] = l->coords[row][i];
        rows[1][row] = l->ddx[row][i];
        rows[2][row] = l->ddy[row][i];
    }
    const limn_plain_lookup plain = {.coords = rows[0],
                                     .ddx = l->lod == NULL ? rows[1] : NULL,
                                     .ddy = l->lod == NULL ? rows[2] : NULL,
                                     .lod = (l->lod != NULL ? (*l->lod)[i] : 0) +
                                            (l->bias != NULL ? (*l->bias)[i] : 0),
                                     .offset = {l->offset[0], l->offset[1], l->offset[2]},
                                     .shadow = l->shadow,
                                     .projective = l->projective};
    return limn_texture_sample_one(texture, sampler, &plain);
}

Test(sample, one_at_a_time_gives_what_a_batch_does) {
    uint64_t random = 6;
    for (int32_t number = 0; number < TEXTURES; number++) {
        test_texture t;
        make_texture(test_context(), number, &random, &t);
        for (uint32_t options = 0; options < 32; options++) {
            limn_sampler sampler = random_sampler(&random);
            sampler.anisotropy = number % 2 * 8;
            test_lookups rows;
            limn_floats rgba[4];
            const limn_lookup lookup = lookup_with(options, &t, &random, &rows);
            limn_texture_sample(t.texture, &sampler, &lookup, rgba);
            for (int32_t i = 0; i < LIMN_BATCH; i++) {
                assert_same_color(sample_alone(t.texture, &sampler, &lookup, i), rgba, i);
            }
        }
        test_texture_free(&t);
    }
}

// Mostly inside, else just outside or far off.
static int32_t random_index(uint64_t *random, int32_t count, bool *inside) {
    const int32_t outside[] = {-1, count, INT32_MIN, INT32_MAX};
    const uint32_t n = test_random(random);
    *inside &= n % 8 != 0;
    return n % 8 != 0 ? (int32_t)(n / 8 % count) : outside[n / 8 % 4];
}

static void check_fetch(const twin *t, uint64_t *random) {
    limn_ints at[4];
    bool inside[LIMN_BATCH];
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        inside[i] = true;
        at[3][i] = random_index(random, t->source->levels, &inside[i]);
        const limn_extent size = t->source->sizes[inside[i] ? at[3][i] : 0];
        at[0][i] = random_index(random, size.width, &inside[i]);
        at[1][i] = random_index(random, size.height, &inside[i]);
        at[2][i] = random_index(random, size.layers, &inside[i]);
    }
    limn_floats rgba[4];
    limn_texture_fetch(t->source->texture, &(limn_fetch){LIMN_BATCH, at, at + 1, at + 2, at + 3}, rgba);
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        assert_same_color(limn_texture_fetch_one(t->source->texture, at[0][i], at[1][i], at[2][i], at[3][i]),
                          rgba, i);
        for (int32_t c = 0; c < 4; c++) {
            assert_near(rgba[c][i], inside[i] ? t->texels[at[3][i]][at[2][i]][at[1][i]][at[0][i]][c] : 0,
                        inside[i] * t->rounding);
        }
    }
}

Test(sample, a_fetch_gives_the_texel_and_zero_outside) {
    uint64_t random = 7;
    static twin t;
    for (int32_t number = 0; number < TEXTURES; number++) {
        test_texture source;
        make_texture(test_context(), number, &random, &source);
        twin_init(&t, &source);
        check_fetch(&t, &random);
        test_texture_free(&source);
    }
}

Test(sample, a_cube_has_no_seam_at_any_edge_or_corner) {
    uint64_t random = 8;
    test_texture t;
    random_texture(test_context(), (texture_plan){.type = LIMN_TEXTURE_CUBE, .image = {.width = 5}}, &random,
                   &t);
    for (int32_t n = 0; n < 8 * 4 * 3 * 3; n++) {
        float direction[3] = {n & 1 ? 1 : -1, n & 2 ? 1 : -1, n & 4 ? 1 : -1};
        if (n / 8 % 4 < 3) { // from the corner along an edge
            direction[n / 8 % 4] *= (float)test_uniform(&random, 0, 1);
        }
        const int32_t level = n / 96;
        const limn_plain_lookup lookup = {.coords = direction, .lod = (float)level};
        const float before = limn_texture_sample_one(t.texture, NULL, &lookup).r;
        direction[n / 32 % 3] *= 1.0001F;
        assert_near(limn_texture_sample_one(t.texture, NULL, &lookup).r, before, 1e-3);
    }
    test_texture_free(&t);
}

// Black and white columns, each `stripe` texels wide.
static limn_texture *striped_texture(int32_t stripe, bool data) {
    limn_image *image = test_image(test_context(), 64, 64, LIMN_FORMAT_RGBA8);
    for (int32_t i = 0; i < 64 * 64; i++) {
        memset(test_pixel(image, i % 64, i / 64), i / stripe % 2 == 0 ? 0 : 255, 4);
    }
    memset(test_pixel(image, 63, 63), data ? 128 : 255, 4);
    limn_texture *texture =
        limn_texture_create(test_context(), &(limn_texture_desc){.image = image, .data = data}, NULL);
    limn_image_destroy(image);
    return texture;
}

static float sample_one(const limn_texture *texture, int32_t anisotropy, float u, float v,
                        const float texels_per_pixel[4]) {
    const float ddx[2] = {texels_per_pixel[0] / 64, texels_per_pixel[1] / 64};
    const float ddy[2] = {texels_per_pixel[2] / 64, texels_per_pixel[3] / 64};
    const limn_plain_lookup lookup = {.coords = (float[]){u, v}, .ddx = ddx, .ddy = ddy};
    return limn_texture_sample_one(texture, &(limn_sampler){.anisotropy = anisotropy}, &lookup).r;
}

Test(sample, the_level_is_log2_of_the_texels_in_a_pixel_and_averages_light) {
    limn_texture *texture = striped_texture(4, false); // level 2 still has the stripes; level 3 is their mean
    const float white = 6.0F / 64;
    assert_near(sample_one(texture, 1, white, 0.5F, (float[]){4, 0, 0, 4}), 1, 1e-4);
    assert_near(sample_one(texture, 1, white, 0.5F, (float[]){1, 0, 0, 8}), 0.5, 1e-4);
    assert_near(sample_one(texture, 1, white, 0.5F, (float[]){4, 4, 0, 1}), 0.75, 1e-4);
    limn_texture_destroy(texture);
}

Test(sample, data_is_not_decoded_as_srgb) {
    limn_texture *texture = striped_texture(4, true);
    assert_near(sample_one(texture, 1, 63.5F / 64, 63.5F / 64, (float[4]){0}), 128.0 / 255, 1e-6);
    limn_texture_destroy(texture);
}

Test(sample, anisotropy_blurs_along_the_footprint_only) {
    limn_texture *texture = striped_texture(1, false);
    const float white = 1.5F / 64;
    assert_near(sample_one(texture, 16, white, 0.5F, (float[]){1, 0, 0, 16}), 1, 1e-4);
    assert_near(sample_one(texture, 16, white, 0.5F, (float[]){0.7F, 11, -0.7F, 11}), 1,
                1e-4);                                                                   // turned
    assert_near(sample_one(texture, 8, white, 0.5F, (float[]){1, 0, 0, 16}), 0.5, 1e-4); // too few
    assert_near(sample_one(texture, 16, white, 0.5F, (float[]){5, 0, 0, 1}), 0.6,
                1e-4); // 3 of 5 are white
    limn_texture_destroy(texture);
}

Test(sample, a_max_lod_of_none_keeps_to_the_first_level) {
    limn_texture *texture = striped_texture(4, false);
    const limn_plain_lookup far = {.coords = (float[]){6.0F / 64, 0.5F}, .lod = 3};
    assert_near(limn_texture_sample_one(texture, NULL, &far).r, 0.5, 1e-4);
    assert_near(limn_texture_sample_one(texture, &(limn_sampler){.max_lod = LIMN_NONE}, &far).r, 1, 1e-4);
    limn_texture_destroy(texture);
}

Test(sample, a_shadow_lookup_filters_the_comparisons_and_tells_ties_apart) {
    limn_texture *texture = striped_texture(1, false);
    // Three quarters of the way from a 0 to a 1, with a reference of 1.
    const limn_plain_lookup lookup = {.coords = (float[]){1.25F / 64, 0.5F, 1}, .shadow = true};
    const double expected[] = {0.25, 1, 0, 0.75, 0.75, 0.25, 1, 0};
    for (limn_compare_op op = 0; op <= LIMN_COMPARE_NEVER; op++) {
        assert_near(limn_texture_sample_one(texture, &(limn_sampler){.compare = op}, &lookup).r, expected[op],
                    0);
    }
    limn_texture_destroy(texture);
}

static float random_nonsense(uint64_t *random) {
    const float nonsense[] = {NAN, INFINITY, -INFINITY, 3e38F, -1e20F, -1e-30F, 0, 1, -0.0F};
    return nonsense[test_random(random) % 9];
}

static void spoil(limn_sampler *sampler, limn_lookup *lookup, test_lookups *rows, uint64_t *random) {
    for (int32_t n = 0; n < 6 * 3 * TEST_ROWS; n++) {
        limn_floats *const targets[3] = {rows->coords, rows->ddx, rows->ddy};
        const uint32_t i = test_random(random) % LIMN_BATCH;
        targets[n % 3][n / 3 % TEST_ROWS][i] = random_nonsense(random);
    }
    for (int32_t i = 0; i < 8; i++) {
        rows->lod[i] = random_nonsense(random);
        rows->bias[i + 4] = random_nonsense(random);
        rows->coords[i % 3][20 + i / 3] = 0; // no direction at all
    }
    sampler->anisotropy = (int32_t)(test_random(random) % 24) - 4;
    if (test_random(random) % 4 == 0) {
        sampler->lod_bias = random_nonsense(random);
        sampler->min_lod = random_nonsense(random);
        sampler->max_lod = random_nonsense(random);
        sampler->wrap_u = sampler->wrap_w = test_random(random);
        sampler->mip_filter = test_random(random);
        sampler->compare = test_random(random);
        lookup->offset[0] = lookup->offset[2] = INT32_MIN;
        lookup->offset[1] = INT32_MAX;
    }
}

enum {
    BATCHES_EACH = 8
};

// Each row is a batch, whose lookups and sampler include every kind of nonsense.
static limn_image *sample_rows(limn_context *context, limn_rect region, const void *user) {
    (void)user;
    uint64_t random = 5;
    test_texture t = {0};
    limn_image *out = test_image(context, region.width, region.height, LIMN_FORMAT_RGBA32F);
    for (int32_t y = 0; y < region.y + region.height; y++) {
        if (y % BATCHES_EACH == 0) {
            test_texture_free(&t);
            make_texture(context, y / BATCHES_EACH, &random, &t);
        }
        test_lookups rows;
        limn_floats rgba[4];
        limn_sampler sampler = random_sampler(&random);
        limn_lookup lookup = lookup_with(y % 2 == 0 ? test_random(&random) : 0, &t, &random, &rows);
        spoil(&sampler, &lookup, &rows, &random);
        limn_texture_sample(t.texture, y % BATCHES_EACH == 1 ? NULL : &sampler, &lookup, rgba);
        for (int32_t x = 0; x < LIMN_BATCH; x++) {
            const limn_rgba color = {rgba[0][x], rgba[1][x], rgba[2][x], rgba[3][x]};
            if (!(color.r >= -1e-5 && color.r <= 1.00001)) {
                cr_assert_fail("row %d gives %g", y, color.r);
            }
            limn_image_set(out, x - region.x, y - region.y, color);
        }
    }
    test_texture_free(&t);
    return out;
}

Test(sample, any_numbers_are_safe_and_give_the_same_everywhere) {
    assert_same_everywhere(sample_rows, LIMN_BATCH, TEXTURES * BATCHES_EACH, NULL);
}
