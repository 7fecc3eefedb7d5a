#include "support/files.h"

#include "image/image.h"

#include <dirent.h>

bytes test_read(const char *path) {
    static arena kept; // never freed, but reachable, so not a leak
    bytes file;
    limn_error error;
    cr_assert(file_read(test_context(), path, &file, &error), "%s", error.message);
    uint8_t *copy = arena_allocate(test_context(), &kept, file.size + 1, NULL);
    cr_assert_not_null(copy);
    memcpy(copy, file.data, file.size + 1);
    memory_free(test_context(), file.data);
    return (bytes){copy, file.size};
}

const char *test_read_text(const char *path) {
    return (const char *)test_read(path).data;
}

int32_t test_count_files(const char *folder) {
    DIR *listing = opendir(folder);
    cr_assert_not_null(listing);
    int32_t count = -2; // "." and ".."
    while (readdir(listing) != NULL) {
        count++;
    }
    (void)closedir(listing);
    return count;
}

limn_image *test_load_image(const char *path) {
    limn_error error;
    limn_image *image = limn_image_load(test_context(), path, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

bool images_are_equal(const limn_image *a, const limn_image *b) {
    bool equal = a->desc.width == b->desc.width && a->desc.height == b->desc.height &&
                 a->desc.format == b->desc.format;
    for (int32_t y = 0; equal && y < a->desc.height; y++) {
        equal = memcmp(image_row(a, y), image_row(b, y), a->desc.width * format_size(a->desc.format)) == 0;
    }
    return equal;
}
