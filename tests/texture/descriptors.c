// Making, updating and asking textures.
#include "support/pictures.h"
#include "support/scarce.h"
#include "support/textures.h"

#include <stdlib.h>

Test(texture, a_wrong_descriptor_names_the_field) {
    limn_image *square = test_image(test_context(), 4, 4, LIMN_FORMAT_RGBA8);
    limn_image *wide = test_image(test_context(), 4, 2, LIMN_FORMAT_RGBA8);
    limn_image *depth = test_image(test_context(), 4, 4, LIMN_FORMAT_R32F);
    limn_image *big = test_image(test_context(), 256, 256, LIMN_FORMAT_R32F);
    limn_image *const images[] = {square, square, depth, NULL};
    const struct {
        limn_texture_desc desc;
        const char *message;
    } cases[] = {
        {{0}, "image is NULL"},
        {{.image = square, .images = images}, "image and images"},
        {{.images = images + 3}, "images[0] is NULL"},
        {{.images = images + 2, .type = LIMN_TEXTURE_3D, .layers = 2}, "images[1] is NULL"},
        {{.image = square, .type = LIMN_TEXTURE_CUBE_ARRAY + 1}, "texture type"},
        {{.image = square, .layers = -1}, "texture layers"},
        {{.images = images, .layers = 2}, "layers is 2, but this type has 1"},
        {{.images = images, .type = LIMN_TEXTURE_CUBE, .layers = 2}, "layers is 2, but this type has 6"},
        {{.images = images, .type = LIMN_TEXTURE_CUBE_ARRAY, .layers = 8}, "each cube takes 6"},
        {{.images = &wide, .type = LIMN_TEXTURE_CUBE}, "images[0] is 4x2"},
        {{.image = square, .type = LIMN_TEXTURE_CUBE}, "images is NULL"},
        {{.image = wide, .type = LIMN_TEXTURE_1D}, "image has 2 rows"},
        {{.images = images, .levels = 4}, "texture levels"},
        {{.images = images, .levels = -1}, "texture levels"},
        {{.images = images, .levels = 2, .no_mipmaps = true}, "no_mipmaps"},
        {{.images = images, .levels = 2}, "images[1] is 4x4, but level 1 is 2x2"},
        {{.images = images, .type = LIMN_TEXTURE_2D_ARRAY, .layers = 3}, "images[2] differs"},
        {{.images = &big, .type = LIMN_TEXTURE_3D, .layers = 32768}, "layers: 32768 of 256x256"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        limn_error error = {0};
        cr_assert_null(limn_texture_create(test_context(), &cases[i].desc, &error));
        assert_contains(error.message, cases[i].message);
    }
    limn_image_destroy(square);
    limn_image_destroy(wide);
    limn_image_destroy(depth);
    limn_image_destroy(big);
}

static texture_plan small_plan(limn_texture_type type) {
    return (texture_plan){.type = type, .image = {.width = 7, .height = 3}, .depth = 2};
}

Test(texture, tells_its_levels_and_their_sizes) {
    uint64_t random = 1;
    for (int32_t type = 0; type < TEXTURE_TYPES; type++) {
        test_texture t;
        random_texture(test_context(), small_plan(type), &random, &t);
        cr_assert_eq(limn_texture_levels(t.texture), 3);
        for (int32_t level = 0; level <= 3; level++) {
            const limn_extent size = limn_texture_size(t.texture, level);
            cr_assert_arr_eq(&size, &t.sizes[level], sizeof size);
        }
        cr_assert_eq(limn_texture_size(t.texture, -1).width, 0);
        test_texture_free(&t);
    }
}

Test(texture, a_chain_of_own_levels_may_stop_early) {
    uint64_t random = 2;
    test_texture t;
    random_texture(test_context(), (texture_plan){.image = {.width = 8, .height = 8}, .own_levels = true},
                   &random, &t);
    limn_texture *texture =
        limn_texture_create(test_context(), &(limn_texture_desc){.images = t.images, .levels = 2}, NULL);
    cr_assert_eq(limn_texture_levels(texture), 2);
    const limn_plain_lookup far = {.coords = (float[]){0.375F, 0.625F}, .lod = 3};
    assert_near(limn_texture_sample_one(texture, NULL, &far).g, limn_image_get(t.images[1], 1, 2).g, 1e-4);
    limn_texture_destroy(texture);
    test_texture_free(&t);
}

static void *count_allocation(void *user, size_t size) {
    ++*(int32_t *)user;
    return malloc(size);
}

static void release(void *user, void *memory) {
    (void)user;
    free(memory);
}

static bool sample_alike(const test_texture *a, const test_texture *b, uint64_t *random) {
    test_lookups rows;
    const limn_lookup lookup = random_lookups(a->desc.type, (limn_lookup){0}, random, &rows);
    limn_floats rgba[2][4];
    limn_texture_sample(a->texture, NULL, &lookup, rgba[0]);
    limn_texture_sample(b->texture, NULL, &lookup, rgba[1]);
    bool alike = true;
    for (int32_t i = 0; i < 4 * LIMN_BATCH; i++) {
        alike &= rgba[0][i % 4][i / 4] == rgba[1][i % 4][i / 4];
    }
    return alike;
}

Test(texture, an_update_equals_a_new_texture_and_allocates_nothing) {
    int32_t allocations = 0;
    limn_context *context = limn_context_create(
        &(limn_context_desc){.threads = 1, .allocator = {count_allocation, release, &allocations}}, NULL);
    uint64_t random = 3;
    for (int32_t n = 0; n < 4 * TEXTURE_TYPES; n++) {
        texture_plan plan = small_plan(n / 4);
        plan.image.format = n % 4;
        test_texture fresh;
        test_texture updated;
        random_texture(context, plan, &random, &fresh);
        plan.opaque = true;
        random_texture(context, plan, &random, &updated);
        cr_assert_not(sample_alike(&fresh, &updated, &random));
        allocations = 0;
        cr_assert(limn_texture_update(updated.texture, &fresh.desc, NULL));
        cr_assert_eq(allocations, 0);
        cr_assert(sample_alike(&fresh, &updated, &random));
        test_texture_free(&fresh);
        test_texture_free(&updated);
    }
    limn_context_destroy(context);
}

Test(texture, an_update_that_does_not_fit_changes_nothing) {
    uint64_t random = 4;
    test_texture t;
    random_texture(test_context(), small_plan(LIMN_TEXTURE_2D_ARRAY), &random, &t);
    limn_image *black = test_image(test_context(), 7, 3, LIMN_FORMAT_RGBA8);
    limn_image *turned = test_image(test_context(), 3, 7, LIMN_FORMAT_RGBA8);
    limn_image *deep = test_image(test_context(), 7, 3, LIMN_FORMAT_RGBA16);
    limn_image *const images[] = {black, black, turned, turned, deep, deep};
    const limn_texture_type array = LIMN_TEXTURE_2D_ARRAY;
    const struct {
        limn_texture_desc desc;
        const char *field;
    } cases[] = {
        {{.type = LIMN_TEXTURE_3D, .images = images, .layers = 2}, "type"},
        {{.type = array, .images = images}, "layers"},
        {{.type = array, .images = images + 1, .layers = 2}, "images[1]"},
        {{.type = array, .images = images + 2, .layers = 2}, "size"},
        {{.type = array, .images = images + 4, .layers = 2}, "format"},
        {{.type = array, .images = images, .layers = 2, .no_mipmaps = true}, "no_mipmaps"},
        {{.type = array, .images = images, .layers = 2, .data = true}, "data"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        limn_error error = {0};
        cr_assert_not(limn_texture_update(t.texture, &cases[i].desc, &error));
        assert_contains(error.message, cases[i].field);
        assert_near(limn_texture_fetch_one(t.texture, 1, 2, 0, 0).a, limn_image_get(t.images[0], 1, 2).a,
                    1e-6);
    }
    limn_image_destroy(black);
    limn_image_destroy(turned);
    limn_image_destroy(deep);
    test_texture_free(&t);
}

static bool create_texture(limn_context *context, const void *desc, limn_error *error) {
    limn_texture *texture = limn_texture_create(context, desc, error);
    const bool made = texture != NULL;
    limn_texture_destroy(texture);
    return made;
}

Test(texture, survives_scarce_memory) {
    uint64_t random = 5;
    test_texture t;
    random_texture(test_context(), small_plan(LIMN_TEXTURE_CUBE), &random, &t);
    assert_survives_scarce_memory(create_texture, &t.desc);
    test_texture_free(&t);
}
