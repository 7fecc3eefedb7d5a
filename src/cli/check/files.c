#include "cli/check/files.h"

#include "cli/paths.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <jansson.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

char *path_beside(pool *memory, const char *file, const char *path) {
    const int folder = path[0] == '/' ? 0 : (int)(last_component(file) - file);
    return pool_format(memory, "%.*s%s%s", folder, file, is_standard_stream(path) ? "./" : "", path);
}

// `known` is "" for the root, so that each step adds a slash and a name.
char *path_identity(pool *memory, const char *path) {
    char real[PATH_MAX];
    char *known = must(malloc(PATH_MAX + strlen(path) + 1));
    char *end = stpcpy(known, path[0] != '/' && realpath(".", real) != NULL ? real : "");
    for (const char *rest = path; *(rest += strspn(rest, "/")) != '\0'; rest += strcspn(rest, "/")) {
        const size_t length = strcspn(rest, "/");
        if (length == 2 && strncmp(rest, "..", 2) == 0) {
            end = end > known ? memrchr(known, '/', end - known) : end;
            *end = '\0';
        } else if (length != 1 || rest[0] != '.') {
            end = mempcpy(stpcpy(end, "/"), rest, length);
            *end = '\0';
            end = end - known < PATH_MAX && realpath(known, real) != NULL ? stpcpy(known, real) : end;
        }
    }
    char *kept = pool_format(memory, "%s", known);
    free(known);
    return kept;
}

bool has_wildcards(const char *pattern) {
    return strpbrk(pattern, "*?[") != NULL;
}

static strings folder_list(pool *memory, const char *folder) {
    strings names = {0};
    struct dirent **entries = NULL;
    const int count = scandir(folder[0] != '\0' ? folder : ".", &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0) {
            strings_add(memory, &names, entries[i]->d_name);
        }
        free(entries[i]);
    }
    free(entries);
    return names;
}

typedef struct search {
    pool *memory;
    json_t *listed; // the keys of is_first_visit
    strings found;
} search;

// Links, ".." and a repeated ** lead to one folder by very many paths, but it is searched once for each rest.
static bool is_first_visit(const search *job, const char *folder, const char *rest) {
    struct stat status;
    if (stat(folder[0] != '\0' ? folder : ".", &status) != 0) {
        return false;
    }
    char key[80];
    (void)snprintf(key, sizeof key, "%ju %ju %p", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino,
                   (const void *)rest);
    const bool first = json_object_get(job->listed, key) == NULL;
    (void)json_object_set_new(job->listed, key, json_true());
    return first;
}

// `start` is the path so far, and `rest` what is left of the pattern.
// NOLINTNEXTLINE(misc-no-recursion): each level lengthens a path that exists, so PATH_MAX bounds the depth
static void match_from(search *job, const char *start, const char *rest) {
    pool *memory = job->memory;
    struct stat status;
    if (rest[0] == '\0') {
        if (!is_folder(start)) {
            strings_add(memory, &job->found, start);
        }
        return;
    }
    while (strncmp(rest, "**/**/", 6) == 0) { // the same as one, which would not lengthen the path
        rest += 3;
    }
    const char *part = pool_format(memory, "%.*s", (int)strcspn(rest, "/"), rest);
    const char *slash = rest[strlen(part)] == '/' ? "/" : "";
    const char *after = rest + strlen(part) + strlen(slash);
    const char *literal = pool_format(memory, "%s%s%s", start, part, slash);
    if (lstat(literal, &status) == 0) {
        match_from(job, literal, after);
        return;
    }
    if (!has_wildcards(part) || !is_first_visit(job, start, rest)) {
        return;
    }
    const bool any_depth = strcmp(part, "**") == 0;
    if (any_depth) {
        match_from(job, start, after[0] != '\0' ? after : "*");
    }
    const strings names = folder_list(memory, start);
    for (size_t i = 0; i < names.count; i++) {
        if (fnmatch(part, names.items[i], FNM_PERIOD | FNM_NOESCAPE) != 0) {
            continue;
        }
        const char *path = pool_format(memory, "%s%s", start, names.items[i]);
        if (!any_depth) {
            match_from(job, pool_format(memory, "%s%s", path, slash), after);
        } else if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) { // a link might lead in a circle
            match_from(job, pool_format(memory, "%s/", path), rest);
        }
    }
}

strings files_matching(pool *memory, const char *pattern) {
    search job = {memory, must(json_object()), .found = {0}};
    match_from(&job, "", pattern);
    json_decref(job.listed);
    return job.found;
}

bool read_whole_file(const char *path, file_bytes *contents, limn_error *error) {
    *contents = (file_bytes){0};
    FILE *file = fopen(path, "rbe");
    struct stat status;
    if (file != NULL && fstat(fileno(file), &status) == 0) {
        *contents = (file_bytes){malloc(status.st_size + 1), status.st_size};
    }
    const bool ok =
        (contents->data != NULL && fread(contents->data, 1, contents->size, file) == contents->size) ||
        refuse(error, "%s: cannot read: %s", path, strerror(errno));
    if (file != NULL) {
        (void)fclose(file);
    }
    return ok;
}

bool write_collected(FILE *stream, file_bytes *contents, const char *path, limn_error *error) {
    const bool whole = !ferror(stream);
    const bool ok = ((fclose(stream) == 0 && whole) || refuse(error, "%s: out of memory", path)) &&
                    make_folders_for(path, error) &&
                    limn_write_file(path, contents->data, contents->size, error);
    free(contents->data);
    return ok;
}
