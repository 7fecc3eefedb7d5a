#include "formats/locate.h"

#include "formats/encoding.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// How many of the last components of a stale path may still hold beside the model.
enum {
    MAX_KEPT_COMPONENTS = 4
};

typedef struct search {
    const char *confine;
    file_path *found;
    bool saw_irregular;
} search;

file_path path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    file_path folder;
    (void)snprintf(folder.text, sizeof folder.text, "%.*s", slash != NULL ? (int)(slash + 1 - path) : 0,
                   path);
    return folder;
}

static bool is_inside(const char *real_path, const char *folder) {
    file_path real_folder;
    if (realpath(folder, real_folder.text) == NULL) {
        return false;
    }
    const size_t length = strlen(real_folder.text);
    return length == 1 || (strncmp(real_path, real_folder.text, length) == 0 && real_path[length] == '/');
}

bool path_check_confined(const char *path, const char *confine, limn_error *error) {
    file_path real;
    if (confine == NULL) {
        return true;
    }
    if (realpath(confine, real.text) == NULL) {
        return fail(error, LIMN_ERROR_IO, "%s: cannot confine reading to it: %s", confine, strerror(errno));
    }
    if (strcmp(path, "-") == 0) {
        return true;
    }
    if (realpath(path, real.text) == NULL) {
        return fail(error, LIMN_ERROR_IO, "%s: cannot open: %s", path, strerror(errno));
    }
    return is_inside(real.text, confine) ||
           fail(error, LIMN_ERROR_IO, "%s: is outside %s, to which reading is confined", path, confine);
}

static bool path_append(file_path *path, const char *text, size_t length) {
    const size_t used = strlen(path->text);
    if (length >= sizeof path->text - used) {
        return false;
    }
    memcpy(path->text + used, text, length);
    path->text[used + length] = '\0';
    return true;
}

// Gives the last component, which starts at `start`, the spelling that its folder has. Of several it takes
// the first in byte order, since the order of a listing differs between machines.
static bool respell_last(file_path *path, size_t start) {
    const file_path folder = path_folder(path->text);
    DIR *listing = opendir(start > 0 ? folder.text : ".");
    if (listing == NULL) {
        return false;
    }
    file_path best = {""};
    for (const struct dirent *entry = readdir(listing); entry != NULL; entry = readdir(listing)) {
        if (text_equal_ignoring_case(entry->d_name, path->text + start) &&
            (best.text[0] == '\0' || strcmp(entry->d_name, best.text) < 0)) {
            (void)snprintf(best.text, sizeof best.text, "%s", entry->d_name);
        }
    }
    (void)closedir(listing);
    path->text[start] = '\0';
    return best.text[0] != '\0' && path_append(path, best.text, strlen(best.text));
}

// Walks down from `path`, one component of the name at a time.
static bool follow(file_path *path, const char *name) {
    for (name += strspn(name, "/\\"); *name != '\0'; name += strspn(name, "/\\")) {
        const size_t start = strlen(path->text);
        const size_t length = strcspn(name, "/\\");
        if (!path_append(path, name, length) ||
            (access(path->text, F_OK) != 0 && !respell_last(path, start))) {
            return false;
        }
        name += length;
        if (*name != '\0' && !path_append(path, "/", 1)) {
            return false;
        }
    }
    return true;
}

static bool try_name(search *state, const char *folder, const char *name) {
    file_path path = {""};
    struct stat status;
    if (!path_append(&path, folder, strlen(folder)) || !follow(&path, name) ||
        realpath(path.text, state->found->text) == NULL ||
        (state->confine != NULL && !is_inside(state->found->text, state->confine)) ||
        stat(state->found->text, &status) != 0) {
        return false;
    }
    state->saw_irregular |= !S_ISREG(status.st_mode);
    return S_ISREG(status.st_mode);
}

// The last `count` components of a name.
static const char *name_end(const char *name, int32_t count) {
    const char *c = name + strlen(name);
    while (c > name && !((c[-1] == '/' || c[-1] == '\\') && --count == 0)) {
        c--;
    }
    return c;
}

static bool try_names(search *state, const char *folder, const char *name) {
    if (try_name(state, name[0] == '/' ? "/" : folder, name)) {
        return true;
    }
    for (int32_t kept = MAX_KEPT_COMPONENTS; kept > 0; kept--) {
        const char *end = name_end(name, kept);
        if (end > name && try_name(state, folder, end)) {
            return true;
        }
    }
    return false;
}

// A scheme has two letters or more, so "C://" is a drive.
static bool is_url(const char *name) {
    const size_t scheme = strcspn(name, ":/\\");
    return scheme > 1 && strncmp(name + scheme, "://", 3) == 0;
}

bool locate_file(const char *folder, const char *name, const char *confine, file_path *found,
                 limn_error *error) {
    const char *local = strncmp(name, "file://", 7) == 0 ? name + 7 : name;
    search state = {confine, found, false};
    if (is_url(local)) {
        return fail(error, LIMN_ERROR_IO, "%.300s: is a URL, and only local files are read", name);
    }
    if (local[0] == '\0') {
        return fail(error, LIMN_ERROR_IO, "the file's name is empty");
    }
    if (try_names(&state, folder, local)) {
        return true;
    }
    if (state.saw_irregular) {
        return fail(error, LIMN_ERROR_IO, "%.300s: is not a regular file", name);
    }
    // One message for both, so that a model cannot learn what exists outside.
    if (confine != NULL) {
        return fail(error, LIMN_ERROR_IO, "%.300s: not found, or outside %s, to which reading is confined",
                    name, confine);
    }
    return fail(error, LIMN_ERROR_IO, "%.300s: not found", name);
}

bool located_file_read(limn_context *context, const file_path *path, bytes *contents, limn_error *error) {
    const int descriptor = open(path->text, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | O_NOFOLLOW);
    if (descriptor < 0) {
        return fail(error, LIMN_ERROR_IO, "%s: cannot open: %s", path->text, strerror(errno));
    }
    // The kernel's pseudo-files pass for regular ones of size zero, and some never end.
    struct stat status;
    const bool ok = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0
                        ? file_read_descriptor(context, descriptor, path->text, contents, error)
                        : fail(error, LIMN_ERROR_IO, "%s: is empty", path->text);
    (void)close(descriptor);
    return ok;
}
