// Looking at the files that a test has made.
#ifndef SUPPORT_FILES_H
#define SUPPORT_FILES_H

#include "base/file.h"
#include "support/support.h"

// The contents, followed by a NUL. They last until the test ends.
bytes test_read(const char *path);
const char *test_read_text(const char *path);

// How many entries a folder has, hidden ones included.
int32_t test_count_files(const char *folder);

// Fails the test with the loader's message.
limn_image *test_load_image(const char *path);

bool images_are_equal(const limn_image *a, const limn_image *b);

#endif
