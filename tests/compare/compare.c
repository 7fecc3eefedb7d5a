#include "support/pictures.h"
#include "support/scarce.h"

#include <math.h>

static limn_image *filled(int32_t width, int32_t height, limn_format format, limn_rgba color) {
    limn_image *image = test_image(test_context(), width, height, format);
    for (int32_t i = 0; i < width * height; i++) {
        limn_image_set(image, i % width, i / width, color);
    }
    return image;
}

static limn_comparison compare(const limn_image *a, const limn_image *b, limn_compare_desc desc) {
    limn_comparison result;
    limn_error error;
    cr_assert(limn_compare_images(test_context(), a, b, &desc, &result, &error), "%s", error.message);
    return result;
}

static uint8_t *bytes_at(const limn_image *image, int32_t x, int32_t y) {
    return test_pixel(image, x, y);
}

static const limn_rgba BLACK = {0, 0, 0, 1};
static const limn_rgba WHITE = {1, 1, 1, 1};

static limn_image *a;
static limn_image *b;

static void destroy_both(void) {
    limn_image_destroy(a);
    limn_image_destroy(b);
}

TestSuite(compare, .fini = destroy_both);

Test(compare, exact_counts_boxes_and_measures) {
    a = filled(200, 150, LIMN_FORMAT_RGBA8, BLACK);
    b = filled(200, 150, LIMN_FORMAT_RGBA8, BLACK);
    cr_assert(isinf(compare(a, b, (limn_compare_desc){0}).psnr));
    bytes_at(b, 199, 3)[0] = 1;
    bytes_at(b, 70, 140)[2] = 51;
    limn_comparison result = compare(a, b, (limn_compare_desc){0});
    cr_assert_eq(result.differing_pixels, 2);
    cr_assert_arr_eq(&result.box, (&(limn_rect){70, 3, 130, 138}), sizeof result.box);
    cr_assert_eq(result.max_error, 0.2);
    assert_near(result.psnr, test_psnr(a, b), 1e-9);
    cr_assert_eq(compare(a, b, (limn_compare_desc){.threshold = 1.0 / 255}).differing_pixels, 1);
    cr_assert_eq(compare(a, b, (limn_compare_desc){.threshold = 0.2}).differing_pixels, 0);

    bytes_at(b, 0, 0)[3] = 254;
    result = compare(a, b, (limn_compare_desc){0});
    cr_assert_eq(result.differing_pixels, 3);
    assert_near(result.psnr, 10 * log10(4 * 200 * 150 * 255.0 * 255 / (1 + 51 * 51 + 1)), 1e-9);
}

Test(compare, sixteen_bits_all_count_and_equal_their_eight) {
    a = test_image(test_context(), 256, 1, LIMN_FORMAT_RGBA8);
    b = test_image(test_context(), 256, 1, LIMN_FORMAT_RGBA16);
    for (int32_t x = 0; x < 256; x++) {
        memset(test_pixel(a, x, 0), x, 4);
        memset(test_pixel(b, x, 0), x, 8);
    }
    cr_assert_eq(compare(a, b, (limn_compare_desc){0}).differing_pixels, 0);
    ((uint16_t *)test_pixel(b, 9, 0))[1]++;
    cr_assert_eq(compare(a, b, (limn_compare_desc){0}).max_error, 1.0 / 65535);
}

Test(compare, floats_are_compared_whole_or_as_srgb_against_integers) {
    a = filled(3, 1, LIMN_FORMAT_RGBA32F, (limn_rgba){7, NAN, INFINITY, 1});
    b = filled(3, 1, LIMN_FORMAT_RGBA32F, (limn_rgba){7, -NAN, INFINITY, 1});
    limn_image_set(b, 0, 0, (limn_rgba){9, NAN, INFINITY, 1});
    cr_assert_eq(compare(a, b, (limn_compare_desc){0}).max_error, 2);
    limn_image_set(b, 1, 0, WHITE);
    const limn_comparison result = compare(a, b, (limn_compare_desc){0});
    cr_assert(result.differing_pixels == 2 && isfinite(result.max_error) && isfinite(result.psnr));
    destroy_both();
    a = filled(1, 1, LIMN_FORMAT_R32F, (limn_rgba){0.5F, 0, 0, 0});
    b = filled(1, 1, LIMN_FORMAT_RGBA8, (limn_rgba){0.5F, 0.5F, 0.5F, 1});
    assert_near(compare(a, b, (limn_compare_desc){0}).max_error, 188.0 / 255 - 0.735357, 1e-6);
}

Test(compare, ignored_pixels_count_for_nothing_in_any_metric) {
    a = filled(40, 30, LIMN_FORMAT_RGBA8, BLACK);
    b = filled(40, 30, LIMN_FORMAT_RGBA8, BLACK);
    limn_image *mask = filled(40, 30, LIMN_FORMAT_RGBA8, BLACK);
    limn_image_set(b, 38, 2, WHITE);
    limn_image_set(b, 5, 20, WHITE);
    limn_image_set(mask, 5, 20, WHITE);
    limn_image_set(mask, 6, 20, (limn_rgba){1, 1, 1, 0});
    const limn_rect corner = {35, -5, INT32_MAX, 10};
    for (limn_metric metric = LIMN_METRIC_EXACT; metric <= LIMN_METRIC_FLIP; metric++) {
        limn_compare_desc desc = {.metric = metric, .ignored = &corner, .ignored_count = 1};
        cr_assert_gt(compare(a, b, desc).differing_pixels, 0);
        desc.mask = mask;
        const limn_comparison result = compare(a, b, desc);
        cr_assert(result.differing_pixels == 0 && result.flip_mean == 0 && isinf(result.psnr));
        cr_assert_eq(result.compared_pixels, 40 * 30 - 25 - 1);
    }
    limn_image_destroy(mask);
}

Test(compare, pixelmatch_excuses_a_changed_step_of_an_edge) {
    a = filled(9, 9, LIMN_FORMAT_RGBA8, BLACK);
    b = filled(9, 9, LIMN_FORMAT_RGBA8, BLACK);
    for (int32_t i = 0; i < 9 * 4; i++) {
        limn_image_set(a, 5 + i % 4, i / 4, WHITE);
        limn_image_set(b, 5 + i % 4, i / 4, WHITE);
    }
    memset(bytes_at(b, 4, 4), 128, 3); // on the edge
    memset(bytes_at(b, 1, 7), 128, 3); // alone
    memset(bytes_at(b, 1, 1), 20, 3);  // faint
    limn_image *picture = NULL;
    const limn_comparison result =
        compare(a, b, (limn_compare_desc){.metric = LIMN_METRIC_PIXELMATCH, .picture = &picture});
    cr_assert(result.differing_pixels == 1 && result.box.x == 1 && result.box.y == 7);
    assert_near(result.max_error, 128 * sqrt(0.5053 / 35215), 1e-6);
    cr_assert(bytes_at(picture, 1, 7)[1] < 50 && bytes_at(picture, 4, 4)[1] > 200 &&
              bytes_at(picture, 4, 4)[2] < 50);
    cr_assert_eq(bytes_at(picture, 1, 1)[0], bytes_at(picture, 1, 1)[2]);
    limn_image_destroy(picture);
    cr_assert_eq(
        compare(a, b, (limn_compare_desc){.metric = LIMN_METRIC_PIXELMATCH, .count_antialiasing = true})
            .differing_pixels,
        2);
    cr_assert_eq(compare(a, b, (limn_compare_desc){.metric = LIMN_METRIC_PIXELMATCH, .threshold = LIMN_NONE})
                     .differing_pixels,
                 2);
}

// Flat images have no features and survive any blur, which leaves the colour formula.
Test(compare, flip_of_flat_colours_follows_its_formula) {
    a = filled(20, 70, LIMN_FORMAT_RGBA8, (limn_rgba){0, 1, 0, 1});
    b = filled(20, 70, LIMN_FORMAT_RGBA8, (limn_rgba){0, 0, 1, 1});
    assert_near(compare(a, b, (limn_compare_desc){.metric = LIMN_METRIC_FLIP}).flip_mean, 1, 1e-4);
    destroy_both();
    a = filled(20, 70, LIMN_FORMAT_RGBA8, BLACK);
    b = filled(20, 70, LIMN_FORMAT_RGBA8, WHITE);
    const double largest =
        pow(55.44 + hypot(-86.18 * 0.8774 - 79.19 * 0.3230, 83.18 * 0.8774 + 107.86 * 0.3230), 0.7);
    for (int32_t i = 0; i < 3; i++) {
        const limn_compare_desc desc = {.metric = LIMN_METRIC_FLIP,
                                        .pixels_per_degree = (const double[]){0, 1, 1000}[i]};
        assert_near(compare(a, b, desc).flip_mean, 0.95 + 0.05 * (pow(100, 0.7) / largest - 0.4) / 0.6, 1e-4);
    }
}

static bool flip_with(limn_context *context, const void *result, limn_error *error) {
    limn_image *picture = NULL;
    const limn_compare_desc desc = {.metric = LIMN_METRIC_FLIP,
                                    .picture = &picture,
                                    .ignored = &(limn_rect){1, 1, 2, 2},
                                    .ignored_count = 1};
    const bool ok = limn_compare_images(context, a, b, &desc, (limn_comparison *)result, error);
    limn_image_destroy(picture);
    return ok;
}

Test(compare, flip_is_the_same_everywhere_and_survives_scarce_memory) {
    a = filled(37, 150, LIMN_FORMAT_RGBA8, WHITE);
    b = filled(37, 150, LIMN_FORMAT_RGBA8, WHITE);
    uint64_t random = 1;
    for (int32_t i = 0; i < 37 * 150 * 4; i++) {
        bytes_at(b, 0, 0)[i] = (uint8_t)test_random(&random);
    }
    limn_comparison expected;
    assert_survives_scarce_memory(flip_with, &expected);
    for (limn_isa isa = LIMN_ISA_BASE; isa <= limn_context_isa(test_context()); isa++) {
        limn_context *context =
            limn_context_create(&(limn_context_desc){.isa = isa, .threads = (int32_t)isa}, NULL);
        limn_comparison result;
        cr_assert(flip_with(context, &result, NULL));
        cr_assert(result.flip_mean == expected.flip_mean && result.psnr == expected.psnr);
        limn_context_destroy(context);
    }
}

Test(compare, different_sizes_are_named) {
    a = filled(4, 3, LIMN_FORMAT_RGBA8, BLACK);
    b = filled(3, 4, LIMN_FORMAT_RGBA8, BLACK);
    limn_comparison result;
    limn_error error;
    cr_assert_not(limn_compare_images(test_context(), a, b, NULL, &result, &error));
    assert_contains(error.message, "4x3 and 3x4");
    cr_assert_not(
        limn_compare_images(test_context(), a, a, &(limn_compare_desc){.mask = b}, &result, &error));
    assert_contains(error.message, "the mask is 3x4");
}
