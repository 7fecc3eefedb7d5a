#include "cli/used_files.h"

#include "cli/paths.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct used_file {
    dev_t device;
    ino_t inode;
    const char *input;
};

bool is_foreign_file(const char *path) {
    static const char mark[] = "tEXtSoftware\0limn ";
    FILE *file = is_stream(path) ? NULL : fopen(path, "rbe");
    if (file == NULL) {
        return false;
    }
    char start[128];
    const size_t size = fread(start, 1, sizeof start, file);
    (void)fclose(file);
    return size > 0 && memmem(start, size, mark, sizeof mark - 1) == NULL;
}

bool used_files_note(used_files *files, const char *path, const char *user, limn_error *error) {
    struct stat status;
    if (path == NULL || stat(path, &status) != 0) {
        return true;
    }
    used_file *grown = reallocarray(files->items, files->count + 1, sizeof *grown);
    if (grown == NULL) {
        return refuse(error, "out of memory");
    }
    files->items = grown;
    grown[files->count++] = (used_file){status.st_dev, status.st_ino, user};
    return true;
}

typedef struct collector {
    used_files *files;
    const char *input;
    limn_error *error;
    bool failed;
} collector;

static void collect(void *user, const char *path) {
    collector *into = user;
    into->failed |= !used_files_note(into->files, path, into->input, into->error);
}

bool used_files_add(used_files *files, const char *input, limn_load_desc load, int32_t threads,
                    limn_error *error) {
    if (is_stream(input)) {
        return true;
    }
    limn_context *quiet = limn_context_create(&(limn_context_desc){.threads = threads}, error);
    if (quiet == NULL) {
        return false;
    }
    collector into = {files, input, .error = error};
    load.skip_images = true;
    load.uses_file = collect;
    load.uses_file_user = &into;
    limn_error problem = {0};
    limn_scene_destroy(limn_scene_load(quiet, input, &load, &problem));
    limn_context_destroy(quiet);
    return !into.failed && (problem.status != LIMN_ERROR_MEMORY || refuse(error, "out of memory"));
}

bool used_files_check(const used_files *files, const char *path, const char *writer, limn_error *error) {
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    for (size_t i = 0; exists && i < files->count; i++) {
        const used_file *used = &files->items[i];
        if (used->device == status.st_dev && used->inode == status.st_ino &&
            strcmp(used->input, writer) != 0) {
            return refuse(error, "%s: will not write over a file that %s uses", path, used->input);
        }
    }
    return true;
}

void used_files_free(used_files *files) {
    free(files->items);
}
