#include "cli/diff_listing.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_LINKED_FOLDERS = 10000 // two links in each of a chain of folders double the paths at every level
};

bool has_image_extension(const char *name, size_t length) {
    // With common types that limn cannot read: an error is better than a pass without a look at them.
    static const char *const extensions[] = {".png",  ".jpg", ".jpeg", ".bmp", ".tga", ".gif",
                                             ".ppm",  ".pgm", ".pnm",  ".hdr", ".pfm", ".webp",
                                             ".avif", ".tif", ".tiff", ".exr", NULL};
    for (const char *const *extension = extensions; *extension != NULL; extension++) {
        const size_t size = strlen(*extension);
        if (length >= size && strncasecmp(name + length - size, *extension, size) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_file(listing *found, const FTSENT *entry, size_t folder_length, int problem,
                     limn_error *error) {
    if (found->count == found->capacity) {
        listed_file *larger = reallocarray(found->files, 2 * found->capacity + 64, sizeof *larger);
        if (larger == NULL) {
            return refuse(error, "out of memory");
        }
        found->files = larger;
        found->capacity = 2 * found->capacity + 64;
    }
    listed_file file = {.path = strdup(entry->fts_path), .problem = problem};
    if (file.path == NULL) {
        return refuse(error, "out of memory");
    }
    file.name = file.path + folder_length + strspn(file.path + folder_length, "/");
    if (entry->fts_info == FTS_F) {
        file.regular = true;
        file.device = entry->fts_statp->st_dev;
        file.inode = entry->fts_statp->st_ino;
    }
    found->files[found->count++] = file;
    return true;
}

static bool visit(listing *found, const FTSENT *entry, const char *folder, limn_error *error) {
    switch (entry->fts_info) {
    case FTS_D:
        found->linked_folders += readlink(entry->fts_path, &(char){0}, 1) > 0;
        return found->linked_folders <= MOST_LINKED_FOLDERS ||
               refuse(error, "%s: leads through more than %d links to folders", folder, MOST_LINKED_FOLDERS);
    case FTS_DP:
    case FTS_DC: // a link to a folder further up, whose files are listed anyway
        return true;
    case FTS_DNR:
    case FTS_ERR:
    case FTS_NS:
        return entry->fts_level > FTS_ROOTLEVEL
                   ? add_file(found, entry, strlen(folder), entry->fts_errno, error)
                   : refuse(error, "%s: cannot open: %s", folder, strerror(entry->fts_errno));
    default:
        return !has_image_extension(entry->fts_name, entry->fts_namelen) ||
               add_file(found, entry, strlen(folder), entry->fts_info == FTS_SLNONE ? ENOENT : 0, error);
    }
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const listed_file *)a)->name, ((const listed_file *)b)->name);
}

bool listing_make(const char *folder, listing *found, limn_error *error) {
    *found = (listing){0};
    FTS *walk = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    if (walk == NULL) {
        return refuse(error, "%s: cannot open: %s", folder, strerror(errno));
    }
    const FTSENT *entry = NULL;
    do {
        errno = 0;
        entry = fts_read(walk);
    } while (entry != NULL && visit(found, entry, folder, error));
    const bool ok =
        entry == NULL && (errno == 0 || refuse(error, "%s: cannot read: %s", folder, strerror(errno)));
    (void)fts_close(walk);
    if (found->count > 0) {
        qsort(found->files, found->count, sizeof *found->files, compare_names);
    }
    return ok;
}

void listing_free(listing *found) {
    for (size_t i = 0; i < found->count; i++) {
        free(found->files[i].path);
    }
    free(found->files);
}

const listed_file *listing_find(const listing *found, const char *path) {
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    for (size_t i = 0; exists && i < found->count; i++) {
        const listed_file *file = &found->files[i];
        if (file->regular && file->device == status.st_dev && file->inode == status.st_ino) {
            return file;
        }
    }
    return NULL;
}
