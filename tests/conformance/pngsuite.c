// Willem van Schaik's PngSuite, whose names say what each file holds.
#include "image/codecs.h"
#include "image/image.h"
#include "image/pack.h"
#include "support/files.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static glob_t find_images(const char *names, size_t at_least) {
    char pattern[4096];
    const char *data = getenv("LIMN_DATA");
    cr_assert(data != NULL && chdir(data) == 0, "run this through make conformance DATA=DIR");
    (void)snprintf(pattern, sizeof pattern, "images/pngsuite/%s.png", names);
    glob_t found;
    cr_assert(glob(pattern, 0, NULL, &found) == 0 && found.gl_pathc >= at_least, "too few of %s", pattern);
    return found;
}

static void assert_same_pixels(const limn_image *image, const char *path) {
    limn_image *other = test_load_image(path);
    cr_assert(images_are_equal(image, other), "%s", path);
    limn_image_destroy(other);
}

Test(pngsuite, every_image_loads_at_its_depth_and_survives_saving) {
    glob_t found = find_images("[!x]???????", 161);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        limn_image *image = test_load_image(found.gl_pathv[i]);
        const bool wide = strstr(found.gl_pathv[i], "16.png") != NULL;
        cr_assert_eq(image->desc.format, wide ? LIMN_FORMAT_RGBA16 : LIMN_FORMAT_RGBA8, "%s",
                     found.gl_pathv[i]);
        cr_assert(limn_image_save(image, test_path("copy.png"), NULL, NULL));
        assert_same_pixels(image, test_path("copy.png"));
        limn_image_destroy(image);
    }
    globfree(&found);
}

// A twin's name has `letters` from position `start` on.
static void assert_equal_twins(const char *names, size_t count, size_t start, const char *letters) {
    glob_t found = find_images(names, count);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        char *path = found.gl_pathv[i];
        limn_image *interlaced = test_load_image(path);
        for (size_t k = 0; letters[k] != '\0'; k++) {
            strrchr(path, '/')[1 + start + k] = letters[k];
        }
        assert_same_pixels(interlaced, path);
        limn_image_destroy(interlaced);
    }
    globfree(&found);
}

Test(pngsuite, interlaced_images_equal_their_plain_twins) {
    assert_equal_twins("[bs][a0-9][s0-9]i????", 33, 3, "n");
    assert_equal_twins("bgai????", 2, 0, "basn"); // the basic pictures, with a background chunk
}

Test(pngsuite, trns_makes_pixels_transparent_at_every_depth) {
    glob_t found = find_images("t???????", 14);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        limn_image *image = test_load_image(path);
        cr_assert_eq(image_is_opaque(image), strstr(path, "/tp0") != NULL, "%s", path);
        cr_assert_eq(limn_image_get(image, 0, 0).a, image_is_opaque(image) ? 1 : 0, "%s", path);
        cr_assert_eq(limn_image_get(image, 16, 16).a, 1, "%s", path);
        limn_image_destroy(image);
    }
    globfree(&found);
}

Test(pngsuite, our_reader_agrees_with_stb) {
    glob_t found = find_images("[!x]???????", 161);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const bytes file = test_read(found.gl_pathv[i]);
        limn_image *twin = stb_decode(test_context(), "PNG", file.data, file.size, NULL);
        cr_assert_not_null(twin, "%s", found.gl_pathv[i]);
        assert_same_pixels(twin, found.gl_pathv[i]);
        limn_image_destroy(twin);
    }
    globfree(&found);
}
