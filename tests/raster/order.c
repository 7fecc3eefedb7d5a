// Depth tests, discards and blending in any mixture give what drawing one rectangle after another would.
#include "raster/plain.h"

#include <math.h>
#include <stdlib.h>

enum {
    WIDTH = 128,
    HEIGHT = 64,
    MOST_RECTANGLES = 9000,
};

// Its edges lie on quarter pixels, and so between the samples of the patterns with one and four.
typedef struct rectangle {
    double left, top, right, bottom;
    float depth;
    limn_rgba color;
} rectangle;

typedef struct scenario {
    int32_t samples, draw_count, per_draw;
    rectangle rectangles[MOST_RECTANGLES];
    plain_vertex vertices[MOST_RECTANGLES * 6];
    limn_draw_desc draws[MOST_RECTANGLES];
} scenario;

static const limn_rgba CLEAR = {0.125F, 0.25F, 0.5F, 1};

static float random_unit(uint64_t *random) {
    return (float)(test_random(random) % 9) / 8;
}

static rectangle random_rectangle(uint64_t *random, uint32_t largest) {
    rectangle r = {.left = test_random(random) % (WIDTH * 2) / 2.0 - 3.75,
                   .top = test_random(random) % (HEIGHT * 2) / 2.0 - 3.75};
    r.right = r.left + (1 + test_random(random) % largest) / 2.0;
    r.bottom = r.top + (1 + test_random(random) % largest) / 2.0;
    r.depth = random_unit(random);
    float channels[4];
    for (int32_t c = 0; c < 4; c++) {
        channels[c] = random_unit(random);
    }
    r.color = (limn_rgba){channels[0], channels[1], channels[2], channels[3]};
    return r;
}

static void randomize_state(limn_draw_desc *draw, uint64_t *random) {
    draw->depth.compare = test_random(random) % 2 == 0 ? LIMN_COMPARE_GREATER : test_random(random) % 8;
    draw->depth.read_only = test_random(random) % 4 == 0;
    draw->program.discards = test_random(random) % 3 == 0;
    draw->program.fragment = test_random(random) % 12 == 0 ? NULL : draw->program.fragment;
    draw->blend.enabled = test_random(random) % 3 == 0;
    limn_blend_factor *factors[4] = {&draw->blend.color.src, &draw->blend.color.dst, &draw->blend.alpha.src,
                                     &draw->blend.alpha.dst};
    for (int32_t i = 0; i < 4; i++) {
        *factors[i] = test_random(random) % (LIMN_FACTOR_ONE_MINUS_DST_ALPHA + 1);
    }
}

static scenario *make_scenario(uint64_t seed, int32_t draw_count, int32_t per_draw, uint32_t largest,
                               bool mixed) {
    scenario *s = calloc(1, sizeof *s);
    cr_assert(s != NULL && draw_count * per_draw <= MOST_RECTANGLES);
    s->samples = seed % 2 == 0 ? 1 : 4;
    s->draw_count = draw_count;
    s->per_draw = per_draw;
    for (int32_t i = 0; i < draw_count * per_draw; i++) {
        const rectangle r = s->rectangles[i] = random_rectangle(&seed, largest);
        for (int32_t corner = 0; corner < 6; corner++) {
            s->vertices[i * 6 + corner] =
                vertex_at(corner % 2 == 0 ? r.left : r.right, corner < 2 || corner == 3 ? r.top : r.bottom,
                          r.depth, WIDTH, HEIGHT, r.color);
        }
    }
    for (int32_t i = 0; i < draw_count; i++) {
        s->draws[i] = plain_draw(s->vertices + (size_t)i * per_draw * 6, per_draw * 6);
        if (mixed) {
            randomize_state(&s->draws[i], &seed);
        } else {
            s->draws[i].depth.compare = LIMN_COMPARE_ALWAYS;
        }
    }
    return s;
}

static limn_image *draw_scenario(limn_context *context, limn_rect region, const void *user) {
    const scenario *s = user;
    limn_image *image = test_image(context, region.width, region.height, LIMN_FORMAT_RGBA32F);
    limn_pass *pass = limn_pass_begin(
        context,
        &(limn_pass_desc){.color = image, .samples = s->samples, .clear_color = CLEAR, .clear_depth = 0.25F},
        NULL);
    bool ok = pass != NULL;
    for (int32_t i = 0; ok && i < s->draw_count; i++) {
        limn_draw_desc draw = s->draws[i];
        draw.viewport = (limn_rect){-region.x, -region.y, WIDTH, HEIGHT};
        ok = limn_pass_draw(pass, &draw, NULL);
    }
    cr_assert(ok && limn_pass_end(pass, NULL));
    return image;
}

static float factor_value(limn_blend_factor factor, const float *src, const float *dst, int32_t c) {
    const float values[] = {0,          1,      src[c],     1 - src[c], src[3],
                            1 - src[3], dst[c], 1 - dst[c], dst[3],     1 - dst[3]};
    return values[factor];
}

static void apply_fragment(const limn_draw_desc *draw, const rectangle *r, float color[4], float *depth) {
    const float z = r->depth;
    const bool passes[] = {z > *depth,  z >= *depth, z < *depth, z <= *depth,
                           z == *depth, z != *depth, true,       false};
    const bool shaded = draw->program.fragment != NULL;
    if (!passes[draw->depth.compare] || (shaded && draw->program.discards && r->color.a < 0.25F)) {
        return;
    }
    *depth = draw->depth.read_only ? *depth : z;
    const float src[4] = {r->color.r, r->color.g, r->color.b, r->color.a};
    const float dst[4] = {color[0], color[1], color[2], color[3]};
    for (int32_t c = 0; shaded && c < 4; c++) {
        const limn_blend_rule rule = c < 3 ? draw->blend.color : draw->blend.alpha;
        color[c] = !draw->blend.enabled ? src[c]
                                        : src[c] * factor_value(rule.src, src, dst, c) +
                                              dst[c] * factor_value(rule.dst, src, dst, c);
    }
}

static void expected_sample(const scenario *s, double x, double y, float color[4]) {
    float depth = 0.25F;
    memcpy(color, &CLEAR, sizeof CLEAR);
    for (int32_t i = 0; i < s->draw_count * s->per_draw; i++) {
        const rectangle *r = &s->rectangles[i];
        if (x > r->left && x < r->right && y > r->top && y < r->bottom) {
            apply_fragment(&s->draws[i / s->per_draw], r, color, &depth);
        }
    }
}

static void check_scenario(scenario *s) {
    static const double offsets[5][2] = {
        {0.5, 0.5}, {0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
    limn_image *image = draw_scenario(test_context(), (limn_rect){0, 0, WIDTH, HEIGHT}, s);
    for (int32_t pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
        const int32_t x = pixel % WIDTH;
        const int32_t y = pixel / WIDTH;
        float c[4][4];
        for (int32_t i = 0; i < 4; i++) {
            const double *offset = offsets[s->samples == 1 ? 0 : 1 + i];
            expected_sample(s, x + offset[0], y + offset[1], c[i]);
        }
        const float *actual = test_pixel(image, x, y);
        for (int32_t k = 0; k < 4; k++) {
            const float mean = ((c[0][k] + c[2][k]) + (c[1][k] + c[3][k])) / 4;
            if (actual[k] != mean && isfinite(mean)) {
                cr_assert_fail("pixel (%d, %d) channel %d is %g, not %g", x, y, k, actual[k], mean);
            }
        }
    }
    limn_image_destroy(image);
    free(s);
}

Test(order, mixed_draws_equal_drawing_one_at_a_time) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        check_scenario(make_scenario(seed, 24, 12, seed < 6 ? 90 : 24, true));
    }
}

Test(order, more_triangles_and_draws_than_a_tile_holds) {
    check_scenario(make_scenario(0, 1, MOST_RECTANGLES, 12, false));
    check_scenario(make_scenario(1, 1500, 1, 12, false));
}

Test(order, mixed_draws_are_the_same_everywhere) {
    for (uint64_t seed = 20; seed < 24; seed++) {
        scenario *s = make_scenario(seed, 30, 30, 50, true);
        s->samples = 1 << seed % 4;
        uint64_t random = seed;
        for (int32_t i = 0; i < 30 * 30 * 6; i++) { // tilted, in perspective, partly behind the eye
            s->vertices[i].position[2] += (float)test_uniform(&random, -0.3, 0.3);
            s->vertices[i].position[3] += (float)test_uniform(&random, i % 97 == 0 ? -2 : -0.1, 0.1);
            s->vertices[i].color[i % 4] = (float)test_uniform(&random, 0, 1);
        }
        assert_same_everywhere(draw_scenario, WIDTH, HEIGHT, s);
        free(s);
    }
}
