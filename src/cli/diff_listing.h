// The image files in a folder and all folders below it.
#ifndef CLI_DIFF_LISTING_H
#define CLI_DIFF_LISTING_H

#include "cli/messages.h"

#include <sys/types.h>

typedef struct listed_file {
    char *path;
    const char *name; // the end of `path`: the way from the listed folder
    int problem;      // an errno value if it is a folder or link that cannot be looked into, else 0
    bool regular;
    dev_t device;
    ino_t inode;
} listed_file;

typedef struct listing {
    listed_file *files; // by name, in the order of strcmp
    size_t count, capacity;
    size_t linked_folders;
} listing;

// Follows links. Free the listing even after a failure.
bool listing_make(const char *folder, listing *found, limn_error *error);
void listing_free(listing *found);

// The listed file that the path leads to, by whatever links, or NULL.
const listed_file *listing_find(const listing *found, const char *path);

// Whether the first `length` bytes of the name end in the extension of an image file.
bool has_image_extension(const char *name, size_t length);

#endif
