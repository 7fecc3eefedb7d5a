// The pictures that a case leaves when it does not pass. Their names carry LEFTOVER_MARK, so that stale ones
// can be removed from a folder that holds other files too.
#include "cli/check/files.h"
#include "cli/check/run.h"
#include "cli/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_STEM = 200 // bytes; a file name may have 255
};

// A different file name for each case name, without the bytes that file systems and CI servers refuse.
static const char *file_stem(pool *memory, const char *name) {
    char *stem = pool_allocate(memory, 3 * strlen(name) + 1);
    char *end = stem;
    uint64_t hash = 0xCBF29CE484222325; // FNV-1a
    for (const char *c = name; *c != '\0'; c++) {
        const uint8_t byte = *c;
        const bool unsafe =
            byte < ' ' || strchr("/\\%\"*:<>?|\x7F", byte) != NULL || (c == name && byte == '.');
        end += snprintf(end, 4, unsafe ? "%%%02X" : "%c", byte);
        hash = (hash ^ byte) * 0x100000001B3;
    }
    if (end - stem <= MAX_STEM) {
        return stem;
    }
    int kept = MAX_STEM;
    while (kept > 0 && (stem[kept] & 0xC0) == 0x80) { // not within a character
        kept--;
    }
    return pool_format(memory, "%.*s%016" PRIx64, kept, stem, hash);
}

static const char *leftover_path(const check_run *run, const char *stem, const char *kind,
                                 const char *extension) {
    const char *folder = run->options.output;
    return pool_format(run->memory, "%s%s%s" LEFTOVER_MARK "%s%s", folder,
                       last_component(folder)[0] != '\0' ? "/" : "", stem, kind, extension);
}

const char *leftover_actual(const check_run *run, const check_case *of) {
    const char *dot = of->reference != NULL ? strrchr(last_component(of->reference), '.') : NULL;
    return leftover_path(run, file_stem(run->memory, of->name), "actual", dot != NULL ? dot : ".png");
}

const char *leftover_diff(const check_run *run, const check_case *of) {
    return leftover_path(run, file_stem(run->memory, of->name), "diff", ".png");
}

static bool remove_file(const char *path, limn_error *error) {
    return access(path, F_OK) != 0 || unlink(path) == 0 ||
           refuse(error, "%s: cannot remove: %s", path, strerror(errno));
}

static bool remove_matching(const check_run *run, const char *kind, limn_error *error) {
    if (access(run->options.output, F_OK) != 0) {
        return true; // and its name must not be taken for a glob
    }
    const strings files = files_matching(run->memory, leftover_path(run, "*", kind, ".*"));
    bool ok = true;
    for (size_t i = 0; ok && i < files.count; i++) {
        ok = remove_file(files.items[i], error);
    }
    return ok;
}

bool leftovers_remove(const check_run *run, const check_case *of, limn_error *error) {
    return of != NULL
               ? remove_file(leftover_actual(run, of), error) && remove_file(leftover_diff(run, of), error)
               : remove_matching(run, "actual", error) && remove_matching(run, "diff", error);
}

bool leftovers_accept(check_run *run, const check_case *of, limn_error *error) {
    const char *path = leftover_actual(run, of);
    // It may have come a long way, from a CI server, so a damaged one must not replace a good reference.
    limn_image *picture = limn_image_load(run->context, path, error);
    file_bytes file = {0};
    const bool ok = picture != NULL && case_check_reference(run, of, error) &&
                    read_whole_file(path, &file, error) && make_folders_for(of->reference, error) &&
                    limn_write_file(of->reference, file.data, file.size, error) &&
                    leftovers_remove(run, of, error);
    free(file.data);
    limn_image_destroy(picture);
    return ok;
}
