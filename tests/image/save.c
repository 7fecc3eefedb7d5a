#include "image/image.h"
#include "support/files.h"
#include "support/scarce.h"

#include <endian.h>
#include <math.h>

static limn_image *wrap(limn_format format, int32_t width, int32_t height, void *pixels) {
    const limn_image_desc desc = {.width = width, .height = height, .format = format, .pixels = pixels};
    return limn_image_create(test_context(), &desc, NULL);
}

// Destroys the image.
static bytes saved(limn_image *image, const char *name) {
    limn_error error;
    cr_assert(limn_image_save(image, test_path(name), NULL, &error), "%s", error.message);
    limn_image_destroy(image);
    return test_read(test_path(name));
}

#define assert_file_is(file, literal)                                                                        \
    cr_assert((file).size == sizeof(literal) - 1 && memcmp((file).data, literal, (file).size) == 0)

static uint32_t big_endian_at(const uint8_t *place) {
    uint32_t value = 0;
    memcpy(&value, place, sizeof value);
    return be32toh(value);
}

// With spare bytes after each row.
static limn_image *noise(limn_context *context, limn_format format, bool opaque, limn_error *error) {
    const limn_image_desc desc = {.width = 37, .height = 21, .format = format, .stride = 1000};
    limn_image *image = limn_image_create(context, &desc, error);
    uint64_t seed = 1;
    for (int32_t i = 0; image != NULL && i < 37 * 21; i++) {
        const float value = (float)test_uniform(&seed, 0, 1);
        limn_image_set(image, i % 37, i / 37,
                       (limn_rgba){value, 1 - value, value / 9, opaque || i < 776 ? 1 : 0.99F});
    }
    return image;
}

static bytes assert_round_trip(limn_format format, bool opaque, const char *name) {
    const bytes file = saved(noise(test_context(), format, opaque, NULL), name);
    limn_image *original = noise(test_context(), format, opaque, NULL);
    limn_image *loaded = test_load_image(test_path(name));
    cr_assert(images_are_equal(original, loaded), "%s in format %d", name, format);
    limn_image_destroy(original);
    limn_image_destroy(loaded);
    return file;
}

Test(save, png_loses_nothing_and_has_alpha_only_when_needed) {
    for (int32_t kind = 0; kind < 4; kind++) {
        const bool opaque = kind % 2 == 0;
        const bytes png =
            assert_round_trip(kind < 2 ? LIMN_FORMAT_RGBA8 : LIMN_FORMAT_RGBA16, opaque, "a.png");
        cr_assert_eq(png.data[24], kind < 2 ? 8 : 16);
        cr_assert_eq(png.data[25], opaque ? 2 : 6);
    }
}

Test(save, a_png_names_the_version_and_holds_nothing_else_but_pixels) {
    static const char software[] = "tEXtSoftware\0limn " LIMN_VERSION;
    const bytes png = saved(noise(test_context(), LIMN_FORMAT_RGBA8, true, NULL), "a.png");
    const uint8_t *chunk = png.data + 33;
    cr_assert_eq(big_endian_at(chunk) + 4, sizeof software - 1);
    cr_assert_arr_eq(chunk + 4, software, sizeof software - 1);
    chunk += big_endian_at(chunk) + 12;
    cr_assert_arr_eq(chunk + 4, "IDAT", 4);
    while (memcmp(chunk + 4, "IDAT", 4) == 0) {
        chunk += big_endian_at(chunk) + 12;
    }
    cr_assert_arr_eq(chunk + 4, "IEND", 4);
}

Test(save, ppm_and_pfm_lose_nothing) {
    assert_round_trip(LIMN_FORMAT_RGBA8, true, "a.ppm");
    assert_round_trip(LIMN_FORMAT_RGBA16, true, "a.ppm");
    assert_round_trip(LIMN_FORMAT_RGBA32F, true, "a.pfm");
    assert_round_trip(LIMN_FORMAT_R32F, true, "a.pfm");
}

Test(save, floats_become_srgb_in_an_integer_file) {
    const bytes file =
        saved(wrap(LIMN_FORMAT_RGBA32F, 2, 1, (float[]){0.5F, 7, -1, 1, NAN, 0.18F, INFINITY, 1}), "a.ppm");
    assert_file_is(file, "P6\n2 1\n255\n\xBC\xFF\0\0\x76\xFF");
}

Test(save, a_grey_pfm_runs_from_the_bottom_up) {
    const bytes file = saved(wrap(LIMN_FORMAT_R32F, 1, 2, (float[]){1, -2}), "a.pfm");
    assert_file_is(file, "Pf\n1 2\n-1.0\n\0\0\0\xC0\0\0\x80\x3F");
}

Test(save, hdr_keeps_bright_values_and_clamps_what_it_cannot_hold) {
    saved(wrap(LIMN_FORMAT_RGBA32F, 2, 1, (float[]){1024, 256, -5, 1, NAN, INFINITY, 0, 1}), "a.hdr");
    limn_image *image = test_load_image(test_path("a.hdr"));
    cr_assert_arr_eq(image->desc.pixels, ((float[]){1024, 256, 0, 1, 0}), 5 * sizeof(float));
    cr_assert_gt(limn_image_get(image, 1, 0).g, 1e37F);
    limn_image_destroy(image);
}

static double jpeg_error(const limn_image *image, int32_t quality) {
    cr_assert(limn_image_save(image, test_path("a.jpg"), &(limn_save_desc){.quality = quality}, NULL));
    limn_image *loaded = test_load_image(test_path("a.jpg"));
    double sum = 0;
    for (int32_t y = 0; y < 21; y++) {
        for (int32_t i = 0; i < 37 * 4; i++) {
            sum += fabs((double)((uint8_t *)image_row(image, y))[i] - ((uint8_t *)image_row(loaded, y))[i]);
        }
    }
    limn_image_destroy(loaded);
    return sum / (37 * 21 * 3);
}

Test(save, jpeg_follows_its_quality) {
    limn_image *image = noise(test_context(), LIMN_FORMAT_RGBA8, true, NULL);
    cr_assert_lt(jpeg_error(image, 100), 1);
    cr_assert_eq(jpeg_error(image, 0), jpeg_error(image, 92));
    cr_assert_gt(jpeg_error(image, 30), jpeg_error(image, 92));
    cr_assert_not(limn_image_save(image, test_path("a.jpg"), &(limn_save_desc){.quality = 101}, NULL));
    limn_image_destroy(image);
}

Test(save, the_type_comes_from_the_extension) {
    cr_assert_eq(limn_file_type_of("a.b/C.JPEG", NULL), LIMN_FILE_JPEG);
    cr_assert_eq(limn_file_type_of("a.jpg/c", NULL), LIMN_FILE_PNG);
    cr_assert_eq(limn_file_type_of("-", NULL), LIMN_FILE_PNG);
    limn_error error;
    cr_assert_eq(limn_file_type_of("a.webp", &error), LIMN_FILE_AUTO);
    assert_contains(error.message, "a.webp: cannot write '.webp'");
}

Test(save, a_full_disk_is_an_error) {
    limn_image *image = wrap(LIMN_FORMAT_RGBA8, 1, 1, NULL);
    limn_error error;
    cr_assert_not(limn_image_save(image, "/dev/full", NULL, &error));
    assert_contains(error.message, "No space left");
    limn_image_destroy(image);
}

static bool save_noise(limn_context *context, const void *desc, limn_error *error) {
    const char *path = test_write_text("out", "old");
    limn_image *image = noise(context, LIMN_FORMAT_RGBA8, false, error);
    const bool ok = image != NULL && limn_image_save(image, path, desc, error);
    limn_image_destroy(image);
    cr_assert_eq(strcmp(test_read_text(path), "old") != 0, ok);
    return ok;
}

Test(save, any_allocation_may_fail) {
    for (limn_file_type type = LIMN_FILE_PNG; type <= LIMN_FILE_PFM; type++) {
        assert_survives_scarce_memory(save_noise, &(limn_save_desc){.type = type});
    }
}
