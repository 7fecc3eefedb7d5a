// The sampler against a slow twin in double precision, written from the OpenGL specification's formulas.
#include "support/pictures.h"

#include <math.h>

static int32_t level_size(int32_t size, int32_t level) {
    return size >> level > 0 ? size >> level : 1;
}

// The length that texel `i` of `size` and texel `j` of `size_above` have in common, as a share of the first.
static double overlap(int32_t i, int32_t size, int32_t j, int32_t size_above) {
    return fmax(fmin((i + 1.0) / size, (j + 1.0) / size_above) -
                    fmax((double)i / size, (double)j / size_above),
                0) *
           size;
}

enum {
    MOST = 24, // texels a side
    LEVELS = 5,
};

typedef struct twin {
    int32_t width, height, levels;
    double texels[LEVELS][MOST][MOST][4];
} twin;

static void twin_init(twin *t, const limn_image *image) {
    *t = (twin){.width = limn_image_describe(image)->width, .height = limn_image_describe(image)->height};
    t->levels = 1 + (int32_t)log2(fmax(t->width, t->height));
    for (int32_t i = 0; i < t->width * t->height; i++) {
        const limn_rgba c = limn_image_get(image, i % t->width, i / t->width);
        memcpy(t->texels[0][i / t->width][i % t->width], (double[]){c.r, c.g, c.b, c.a}, sizeof(double[4]));
    }
    for (int32_t level = 1; level < t->levels; level++) {
        const int32_t w[2] = {level_size(t->width, level), level_size(t->width, level - 1)};
        const int32_t h[2] = {level_size(t->height, level), level_size(t->height, level - 1)};
        for (int32_t i = 0; i < w[0] * h[0]; i++) {
            for (int32_t j = 0; j < w[1] * h[1]; j++) {
                const double share =
                    overlap(i % w[0], w[0], j % w[1], w[1]) * overlap(i / w[0], h[0], j / w[1], h[1]);
                for (int32_t c = 0; c < 4; c++) {
                    t->texels[level][i / w[0]][i % w[0]][c] +=
                        share * t->texels[level - 1][j / w[1]][j % w[1]][c];
                }
            }
        }
    }
}

// -1 is the border.
static int32_t wrap_texel(int32_t i, int32_t size, limn_wrap wrap) {
    const int32_t doubled = (i % (2 * size) + 2 * size) % (2 * size);
    const bool inside = i >= 0 && i < size;
    const int32_t results[] = {doubled % size, doubled < size ? doubled : 2 * size - 1 - doubled,
                               (int32_t)fmin(fmax(i, 0), size - 1), inside ? i : -1};
    return results[wrap];
}

static double twin_level(const twin *t, const limn_sampler *s, limn_filter filter, int32_t level,
                         const double uv[2], int32_t c) {
    const int32_t width = level_size(t->width, level);
    const int32_t height = level_size(t->height, level);
    const double x = filter == LIMN_FILTER_LINEAR ? uv[0] * width - 0.5 : floor(uv[0] * width);
    const double y = filter == LIMN_FILTER_LINEAR ? uv[1] * height - 0.5 : floor(uv[1] * height);
    const double border[4] = {s->border.r, s->border.g, s->border.b, s->border.a};
    double sum = 0;
    for (int32_t corner = 0; corner < 4; corner++) {
        const int32_t i = (int32_t)floor(x) + corner % 2;
        const int32_t j = (int32_t)floor(y) + corner / 2;
        const int32_t column = wrap_texel(i, width, s->wrap_u);
        const int32_t row = wrap_texel(j, height, s->wrap_v);
        sum += (1 - fabs(x - i)) * (1 - fabs(y - j)) *
               (column < 0 || row < 0 ? border[c] : t->texels[level][row][column][c]);
    }
    return sum;
}

static double twin_sample(const twin *t, const limn_sampler *s, const double uv[2], double lod, int32_t c) {
    const limn_filter filter = lod <= 0 ? s->mag_filter : s->min_filter;
    const double level = s->mip_filter == LIMN_MIP_NONE ? 0 : fmin(fmax(lod, 0), t->levels - 1);
    if (s->mip_filter == LIMN_MIP_NEAREST) {
        return twin_level(t, s, filter, (int32_t)ceil(level + 0.5) - 1, uv, c);
    }
    const double blend = level - floor(level);
    return (1 - blend) * twin_level(t, s, filter, (int32_t)floor(level), uv, c) +
           blend * twin_level(t, s, filter, (int32_t)ceil(level), uv, c);
}

static limn_image *random_image(limn_context *context, limn_image_desc desc, bool opaque, uint64_t *random) {
    limn_image *image = limn_image_create(context, &desc, NULL);
    cr_assert_not_null(image);
    for (int32_t i = 0; i < desc.width * desc.height; i++) {
        float c[4];
        for (int32_t k = 0; k < 4; k++) {
            c[k] = (float)test_uniform(random, 0, 1);
        }
        limn_image_set(image, i % desc.width, i / desc.width,
                       (limn_rgba){c[0], c[1], c[2], opaque ? 1 : c[3]});
    }
    return image;
}

typedef struct lookups {
    limn_floats coords[2], ddx[2], ddy[2], rgba[4];
} lookups;

static void sample(const limn_texture *texture, const limn_sampler *sampler, lookups *l) {
    limn_texture_sample(
        texture, sampler,
        &(limn_lookup){.count = LIMN_BATCH, .coords = l->coords, .ddx = l->ddx, .ddy = l->ddy}, l->rgba);
}

static void random_lookups(lookups *l, uint64_t *random) {
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        const double reach = exp2(test_uniform(random, -7, 1));
        for (int32_t axis = 0; axis < 2; axis++) {
            l->coords[axis][i] = (float)test_uniform(random, -1.5, 2.5);
            l->ddx[axis][i] = (float)test_uniform(random, -reach, reach);
            l->ddy[axis][i] = (float)test_uniform(random, -reach, reach);
        }
    }
}

static void check_sampler(const limn_texture *texture, const twin *t, const limn_sampler *s, double tolerance,
                          uint64_t *random) {
    lookups l;
    random_lookups(&l, random);
    sample(texture, s, &l);
    for (int32_t i = 0; i < LIMN_BATCH * 4; i++) {
        const int32_t n = i / 4;
        const double lod = log2(fmax(hypot((double)l.ddx[0][n] * t->width, (double)l.ddx[1][n] * t->height),
                                     hypot((double)l.ddy[0][n] * t->width, (double)l.ddy[1][n] * t->height)));
        const double expected = twin_sample(t, s, (double[]){l.coords[0][n], l.coords[1][n]}, lod, i % 4);
        if (!(fabs(l.rgba[i % 4][n] - expected) <= tolerance)) {
            cr_assert_fail("%dx%d, filters %d %d %d, wraps %d %d, lod %g: %g, not %g", t->width, t->height,
                           s->mag_filter, s->min_filter, s->mip_filter, s->wrap_u, s->wrap_v, lod,
                           l.rgba[i % 4][n], expected);
        }
    }
}

Test(sample, every_filter_wrap_size_and_format_matches_the_twin) {
    const limn_image_desc images[] = {
        {.width = 16, .height = 16},
        {.width = 23, .height = 10},
        {.width = 1, .height = 1},
        {.width = 1, .height = 7, .linear = true},
        {.width = 12, .height = 21, .linear = true},
        {.width = 9, .height = 2, .format = LIMN_FORMAT_RGBA16},
        {.width = 5, .height = 24, .format = LIMN_FORMAT_RGBA32F},
        {.width = 6, .height = 3, .format = LIMN_FORMAT_R32F},
    };
    uint64_t random = 3;
    static twin t;
    for (size_t i = 0; i < sizeof images / sizeof *images; i++) {
        limn_image *image = random_image(test_context(), images[i], i % 2 != 0, &random);
        limn_texture *texture =
            limn_texture_create(test_context(), &(limn_texture_desc){.image = image}, NULL);
        twin_init(&t, image);
        for (int32_t n = 0; n < 2 * 2 * 3 * 4 * 4; n++) {
            const limn_sampler sampler = {
                n % 2, n / 2 % 2, n / 4 % 3, n / 12 % 4, n / 48, 1, .border = {0.1F, 0.2F, 0.3F, 0.4F}};
            check_sampler(texture, &t, &sampler, images[i].linear ? 1.5 / 255 : 1e-4,
                          &random); // 8-bit levels round
        }
        limn_texture_destroy(texture);
        limn_image_destroy(image);
    }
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
    lookups l = {.coords = {{u}, {v}},
                 .ddx = {{texels_per_pixel[0] / 64}, {texels_per_pixel[1] / 64}},
                 .ddy = {{texels_per_pixel[2] / 64}, {texels_per_pixel[3] / 64}}};
    sample(texture, &(limn_sampler){.anisotropy = anisotropy}, &l);
    return l.rgba[0][0];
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

// Each row is a batch, with coordinates and gradients that include every kind of nonsense.
static limn_image *sample_rows(limn_context *context, limn_rect region, const void *user) {
    (void)user;
    const float nonsense[] = {NAN, INFINITY, -INFINITY, 3e38F, -1e20F, -1e-30F, 0, 1, -0.0F};
    uint64_t random = 5;
    limn_image *source = random_image(context, (limn_image_desc){.width = 37, .height = 50}, false, &random);
    limn_texture *texture = limn_texture_create(context, &(limn_texture_desc){.image = source}, NULL);
    limn_image *out = test_image(context, region.width, region.height, LIMN_FORMAT_RGBA32F);
    for (int32_t y = 0; y < region.y + region.height; y++) {
        lookups l;
        random_lookups(&l, &random);
        for (int32_t i = 0; i < 27; i++) {
            limn_floats *const rows[3] = {l.coords, l.ddx, l.ddy};
            rows[i % 3][y % 2][test_random(&random) % LIMN_BATCH] = nonsense[i / 3];
        }
        sample(
            texture,
            &(limn_sampler){y % 2, y / 2 % 2, y % 3, y / 4 % 4, y / 16 % 4, y % 17, .border = {1, 0, 0, 1}},
            &l);
        for (int32_t x = 0; x < LIMN_BATCH; x++) {
            const limn_rgba color = {l.rgba[0][x], l.rgba[1][x], l.rgba[2][x], l.rgba[3][x]};
            if (!(color.r >= -1e-5 && color.r <= 1.00001)) {
                cr_assert_fail("row %d gives %g", y, color.r);
            }
            limn_image_set(out, x - region.x, y - region.y, color);
        }
    }
    limn_texture_destroy(texture);
    limn_image_destroy(source);
    return out;
}

Test(sample, any_coordinates_are_safe_and_give_the_same_everywhere) {
    assert_same_everywhere(sample_rows, LIMN_BATCH, 128, NULL);
}
