// Files from strips, held against those from whole images.
#include "image/image.h"
#include "support/files.h"
#include "support/pictures.h"
#include "support/scarce.h"

#include <limn/image_writer.h>

enum {
    WIDTH = 700, // so that a PNG has several bands
    HEIGHT = 150,
};

static limn_image *noise(limn_format format) {
    limn_image *image = test_image(test_context(), WIDTH, HEIGHT, format);
    uint64_t seed = 1;
    for (int32_t i = 0; i < WIDTH * HEIGHT; i++) {
        const float red = (float)test_uniform(&seed, 0, 1.2);
        limn_image_set(image, i % WIDTH, i / WIDTH, (limn_rgba){red, (float)i / (WIDTH * HEIGHT), 0.5F, 1});
    }
    return image;
}

static limn_image rows_of(const limn_image *whole, int32_t top, int32_t rows) {
    limn_image strip = *whole;
    strip.desc.pixels = image_row(whole, top);
    strip.desc.height = rows < HEIGHT - top ? rows : HEIGHT - top;
    return strip;
}

static bool write_in_strips(limn_context *context, const limn_image *whole, const char *path, int32_t rows,
                            limn_error *error) {
    const limn_image_writer_desc desc = {.width = WIDTH, .height = HEIGHT, .format = whole->desc.format};
    limn_image_writer *writer = limn_image_writer_create(context, path, &desc, error);
    bool ok = writer != NULL;
    for (int32_t top = 0; ok && top < HEIGHT; top += rows) {
        limn_image strip = rows_of(whole, top, rows);
        strip.context = context;
        ok = limn_image_writer_add(writer, &strip, error);
    }
    limn_image_writer_destroy(writer);
    return ok;
}

static void assert_same_file(const limn_image *whole, const char *name, int32_t rows) {
    const char *path = test_path(name);
    limn_error error;
    cr_assert(write_in_strips(test_context(), whole, path, rows, &error), "%s", error.message);
    const bytes made = test_read(path);
    cr_assert(limn_image_save(whole, path, NULL, NULL));
    const bytes expected = test_read(path);
    cr_assert(made.size == expected.size && memcmp(made.data, expected.data, made.size) == 0,
              "%s, format %d, in strips of %d", name, whole->desc.format, rows);
}

Test(image_writer, makes_the_same_file_however_the_image_is_cut) {
    static const char *const names[] = {"a.png", "a.ppm", "a.pfm", "a.hdr", "a.jpg"};
    static const int32_t heights[] = {1, 9, 100, HEIGHT};
    for (limn_format format = LIMN_FORMAT_RGBA8; format <= LIMN_FORMAT_R32F; format++) {
        limn_image *whole = noise(format);
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            assert_same_file(whole, names[i], heights[(i + format) % COUNT_OF(heights)]);
        }
        limn_image_destroy(whole);
    }
}

// Wide enough for ten bands, so that the restart markers come round.
Test(image_writer, joins_the_bands_of_a_large_jpeg) {
    enum {
        WIDE = 32761,
        TALL = 1011,
        STRIP = 337
    };
    limn_image *strip = test_image(test_context(), WIDE, STRIP, LIMN_FORMAT_RGBA8);
    for (int32_t quality = 90; quality <= 91; quality++) { // with colour subsampled, and without
        const limn_image_writer_desc desc = {WIDE, TALL, .save.quality = quality};
        limn_image_writer *writer = limn_image_writer_create(test_context(), test_path("a.jpg"), &desc, NULL);
        for (int32_t y = 0; y < TALL; y++) {
            memset(image_row(strip, y % STRIP), y / 4, strip->desc.stride);
            cr_assert((y + 1) % STRIP != 0 || limn_image_writer_add(writer, strip, NULL));
        }
        limn_image_writer_destroy(writer);
        limn_image *loaded = test_load_image(test_path("a.jpg"));
        cr_assert(loaded->desc.width == WIDE && loaded->desc.height == TALL);
        for (int32_t y = 0; y < TALL; y++) {
            const uint8_t *row = image_row(loaded, y);
            cr_assert(abs(row[0] - y / 4) <= 2 && abs(row[4 * (WIDE - 1)] - y / 4) <= 2, "row %d", y);
        }
        limn_image_destroy(loaded);
    }
    limn_image_destroy(strip);
}

Test(image_writer, one_late_pixel_gives_a_png_its_alpha) {
    limn_image *whole = noise(LIMN_FORMAT_RGBA8);
    limn_image_set(whole, WIDTH - 1, HEIGHT - 1, (limn_rgba){1, 0, 0, 0.5F});
    assert_same_file(whole, "a.png", 70);
    limn_image_destroy(whole);
}

Test(image_writer, an_unfinished_image_changes_nothing) {
    limn_image *whole = noise(LIMN_FORMAT_RGBA8);
    const char *path = test_write_text("a.png", "old");
    const limn_image_writer_desc desc = {.width = WIDTH, .height = HEIGHT};
    limn_image_writer *writer = limn_image_writer_create(test_context(), path, &desc, NULL);
    const limn_image most = rows_of(whole, 0, 100);
    const limn_image rest = rows_of(whole, 100, 50);
    limn_error error;
    cr_assert(limn_image_writer_add(writer, &most, NULL));
    cr_assert_eq(test_count_files(test_path("")), 1);
    cr_assert_not(limn_image_writer_add(writer, &most, &error));
    assert_contains(error.message, "at most the 50 rows left");
    cr_assert_not(limn_image_writer_add(writer, &rest, NULL));
    limn_image_writer_destroy(writer);
    cr_assert_str_eq(test_read_text(path), "old");
    cr_assert_null(limn_image_writer_create(test_context(), path, NULL, &error));
    assert_contains(error.message, "width");
    cr_assert_null(limn_image_writer_create(test_context(), "no/such/folder.png", &desc, &error));
    assert_contains(error.message, "no/such/folder.png: cannot write: No such file");
    limn_image_destroy(whole);
}

static bool write_each_kind(limn_context *context, const void *whole, limn_error *error) {
    return write_in_strips(context, whole, test_path("a.png"), 80, error) &&
           write_in_strips(context, whole, test_path("a.jpg"), 80, error) &&
           write_in_strips(context, whole, test_path("a.ppm"), 80, error);
}

Test(image_writer, survives_scarce_memory) {
    limn_image *whole = noise(LIMN_FORMAT_RGBA8);
    assert_survives_scarce_memory(write_each_kind, whole);
    limn_image_destroy(whole);
}
