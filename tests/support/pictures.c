#include "support/pictures.h"

#include "image/image.h"

#include <math.h>
#include <stdio.h>

limn_image *test_image(limn_context *context, int32_t width, int32_t height, limn_format format) {
    limn_error error;
    limn_image *image = limn_image_create(
        context, &(limn_image_desc){.width = width, .height = height, .format = format}, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

void *test_pixel(const limn_image *image, int32_t x, int32_t y) {
    return (uint8_t *)image_row(image, y) + x * format_size(image->desc.format);
}

void assert_same_pixels(const limn_image *whole, const limn_image *part, int32_t x, int32_t y,
                        const char *what) {
    cr_assert_eq(whole->desc.format, part->desc.format, "%s: the formats differ", what);
    cr_assert(x + part->desc.width <= whole->desc.width && y + part->desc.height <= whole->desc.height);
    for (int32_t row = 0; row < part->desc.height; row++) {
        for (int32_t column = 0; column < part->desc.width; column++) {
            if (memcmp(test_pixel(whole, x + column, y + row), test_pixel(part, column, row),
                       format_size(part->desc.format)) != 0) {
                cr_assert_fail("%s: pixel (%d, %d) differs", what, x + column, y + row);
            }
        }
    }
}

double test_psnr(const limn_image *a, const limn_image *b) {
    cr_assert(a->desc.width == b->desc.width && a->desc.height == b->desc.height);
    double sum = 0;
    for (int32_t y = 0; y < a->desc.height; y++) {
        const uint8_t *first = image_row(a, y);
        const uint8_t *second = image_row(b, y);
        for (int32_t i = 0; i < a->desc.width * 4; i++) {
            sum += i % 4 == 3 ? 0 : pow(first[i] - second[i], 2);
        }
    }
    return 10 * log10(255.0 * 255.0 * 3 * a->desc.width * a->desc.height / sum);
}

static void compare_with(const limn_image *expected, limn_context_desc machine, limn_rect region,
                         picture_function *draw, const void *user) {
    limn_error error;
    limn_context *context = limn_context_create(&machine, &error);
    if (context == NULL) {
        cr_assert_eq(error.status, LIMN_ERROR_UNSUPPORTED, "%s", error.message);
        note_skipped_part(error.message);
        return;
    }
    char what[100];
    (void)snprintf(what, sizeof what, "%s, %d threads, region at %d,%d", limn_isa_name(machine.isa),
                   machine.threads, region.x, region.y);
    limn_image *actual = draw(context, region, user);
    cr_assert(actual->desc.width == region.width && actual->desc.height == region.height);
    assert_same_pixels(expected, actual, region.x, region.y, what);
    limn_image_destroy(actual);
    limn_context_destroy(context);
}

void assert_same_everywhere(picture_function *draw, int32_t width, int32_t height, const void *user) {
    const limn_rect whole = {0, 0, width, height};
    limn_image *expected = draw(test_context(), whole, user);
    const int32_t thread_counts[] = {1, 2, 7};
    for (size_t i = 0; i < COUNT_OF(thread_counts); i++) {
        compare_with(expected, (limn_context_desc){.threads = thread_counts[i]}, whole, draw, user);
    }
#ifndef KERNEL_BASE_ONLY // or they would all be the same code
    for (limn_isa isa = LIMN_ISA_BASE; isa <= LIMN_ISA_AVX512; isa++) {
        compare_with(expected, (limn_context_desc){.isa = isa}, whole, draw, user);
    }
#endif
    const int32_t x = width / 3 | 1;
    const int32_t y = height / 2 | 1;
    const limn_rect parts[] = {{0, 0, x, y},
                               {x, 0, width - x, y},
                               {0, y, x, height - y},
                               {x, y, width - x, height - y},
                               {x, y, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        compare_with(expected, (limn_context_desc){0}, parts[i], draw, user);
    }
    limn_image_destroy(expected);
}
