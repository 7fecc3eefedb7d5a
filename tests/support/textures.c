#include "support/textures.h"

#include "base/numbers.h"

#include <math.h>

type_traits traits_of(limn_texture_type type) {
    const bool line = type == LIMN_TEXTURE_1D || type == LIMN_TEXTURE_1D_ARRAY;
    const bool cube = type == LIMN_TEXTURE_CUBE || type == LIMN_TEXTURE_CUBE_ARRAY;
    const int32_t axes = line ? 1 : 2 + (type == LIMN_TEXTURE_3D);
    return (type_traits){axes, axes + cube, cube, type >= LIMN_TEXTURE_1D_ARRAY};
}

static float between(uint64_t *random, double low, double high) {
    return (float)test_uniform(random, low, high);
}

static limn_rgba random_color(uint64_t *random) {
    float c[4];
    for (int32_t k = 0; k < 4; k++) {
        c[k] = between(random, 0, 1);
    }
    return (limn_rgba){c[0], c[1], c[2], c[3]};
}

static limn_image *random_image(limn_context *context, limn_image_desc desc, bool opaque, uint64_t *random) {
    limn_image *image = limn_image_create(context, &desc, NULL);
    cr_assert_not_null(image);
    for (int32_t i = 0; i < desc.width * desc.height; i++) {
        limn_rgba color = random_color(random);
        color.a = opaque ? 1 : color.a;
        limn_image_set(image, i % desc.width, i / desc.width, color);
    }
    return image;
}

static void plan_sizes(texture_plan plan, test_texture *t) {
    const type_traits traits = traits_of(plan.type);
    limn_extent size = {plan.image.width, traits.cube ? plan.image.width : plan.image.height,
                        (traits.array || traits.axes == 3 ? plan.depth : 1) * (traits.cube ? 6 : 1)};
    size.height = traits.axes == 1 ? 1 : size.height;
    for (bool more = true; more; t->levels++) {
        cr_assert(t->levels < TEST_LEVELS && size.layers <= TEST_LAYERS);
        t->sizes[t->levels] = size;
        more = size.width > 1 || size.height > 1 || (traits.axes == 3 && size.layers > 1);
        size = (limn_extent){MAX(size.width / 2, 1), MAX(size.height / 2, 1),
                             traits.axes == 3 ? MAX(size.layers / 2, 1) : size.layers};
    }
}

void random_texture(limn_context *context, texture_plan plan, uint64_t *random, test_texture *out) {
    *out = (test_texture){0};
    plan_sizes(plan, out);
    out->desc = (limn_texture_desc){.type = plan.type,
                                    .images = out->images,
                                    .layers = out->sizes[0].layers,
                                    .levels = plan.own_levels ? out->levels : 0};
    int32_t count = 0;
    for (int32_t level = 0; level < MAX(out->desc.levels, 1); level++) {
        plan.image.width = out->sizes[level].width;
        plan.image.height = out->sizes[level].height;
        for (int32_t layer = 0; layer < out->sizes[level].layers; layer++) {
            out->images[count++] = random_image(context, plan.image, plan.opaque, random);
        }
    }
    limn_error error = {0};
    out->texture = limn_texture_create(context, &out->desc, &error);
    cr_assert_not_null(out->texture, "%s", error.message);
}

void test_texture_free(test_texture *t) {
    limn_texture_destroy(t->texture);
    for (int32_t i = 0; i < TEST_LEVELS * TEST_LAYERS; i++) {
        limn_image_destroy(t->images[i]);
    }
}

limn_sampler random_sampler(uint64_t *random) {
    const uint32_t n = test_random(random);
    limn_sampler sampler = {.mag_filter = n % 2,
                            .min_filter = n / 2 % 2,
                            .wrap_u = n / 4 % 4,
                            .wrap_v = n / 16 % 4,
                            .wrap_w = n / 64 % 4,
                            .compare = n / 256 % 8,
                            .mip_filter = n / 2048 % 3,
                            .border = random_color(random)};
    sampler.lod_bias = test_random(random) % 3 == 0 ? between(random, -2, 2) : 0;
    sampler.min_lod = test_random(random) % 4 == 0 ? between(random, -1, 1.5) : 0;
    sampler.max_lod = test_random(random) % 4 == 0 ? between(random, 1.5, 4) : 0;
    return sampler;
}

limn_lookup random_lookups(limn_texture_type type, limn_lookup form, uint64_t *random, test_lookups *rows) {
    const type_traits traits = traits_of(type);
    const int32_t reference = traits.coordinates + traits.array;
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        const double reach = exp2(test_uniform(random, -7, 1));
        const float divisor = form.projective ? between(random, 0.5, 3) : 1;
        for (int32_t row = 0; row < TEST_ROWS; row++) {
            rows->coords[row][i] = between(random, -1.5, traits.cube && row < 3 ? 1.5 : 2.5);
            rows->ddx[row][i] = between(random, -reach, reach);
            rows->ddy[row][i] = between(random, -reach, reach);
        }
        rows->coords[reference][i] = between(random, 0, divisor);
        rows->coords[reference + form.shadow][i] = divisor;
        rows->lod[i] = between(random, -1, 5);
        rows->bias[i] = between(random, -2, 2);
    }
    form.count = LIMN_BATCH;
    form.coords = rows->coords;
    form.ddx = rows->ddx;
    form.ddy = rows->ddy;
    return form;
}
