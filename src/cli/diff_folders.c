// limn diff on two folders: each image against the one at the same place in the other.
#include "cli/diff.h"
#include "cli/diff_listing.h"
#include "cli/json.h"
#include "cli/paths.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct folder_run {
    limn_context *context;
    const diff_options *options;
    const char *const *folders;
    listing sides[2];
    size_t same, within_limits, different, unmatched, errors;
    json_t *entries; // with --json
} folder_run;

// Climbs by "..", so that neither links nor spelling matter. The path need not exist yet.
static bool lies_within(const char *path, const char *folder) {
    char place[PATH_MAX];
    (void)snprintf(place, sizeof place, "%s%s", path[0] == '/' ? "" : "./", path);
    while (access(place, F_OK) != 0 && strchr(place, '/') != NULL) {
        *strrchr(place, '/') = '\0';
    }
    struct stat wanted;
    struct stat here;
    struct stat below = {0};
    for (size_t length = strlen(place); stat(folder, &wanted) == 0 && stat(place, &here) == 0; length += 3) {
        const bool found = here.st_dev == wanted.st_dev && here.st_ino == wanted.st_ino;
        const bool at_root = here.st_dev == below.st_dev && here.st_ino == below.st_ino;
        if (found || at_root || length + sizeof "/.." > sizeof place) {
            return found;
        }
        memcpy(place + length, "/..", sizeof "/..");
        below = here;
    }
    return false;
}

static bool check_output_folder(const char *output, const char *const folders[2], limn_error *error) {
    if (is_standard_stream(output) || (access(output, F_OK) == 0 && !is_folder(output))) {
        return refuse(error, "%s: not a folder, which -o must be when folders are compared", output);
    }
    for (int32_t side = 0; side < 2; side++) {
        if (lies_within(output, folders[side])) {
            return refuse(error, "%s: will not write pictures into the input %s", output, folders[side]);
        }
    }
    return true;
}

// a.png keeps its name, and a.jpg becomes a.jpg.png. So that no two names meet, a.jpg.png then grows too.
static bool name_picture(const char *folder, const char *name, char path[PATH_MAX], limn_error *error) {
    const size_t stem = strlen(name) - strlen(".png");
    const bool kept = strcasecmp(name + stem, ".png") == 0 && !has_image_extension(name, stem);
    const char *slash = last_component(folder)[0] != '\0' ? "/" : "";
    return snprintf(path, PATH_MAX, "%s%s%s%s", folder, slash, name, kept ? "" : ".png") < PATH_MAX ||
           refuse(error, "%s: cannot write: %s", folder, strerror(ENAMETOOLONG));
}

// Links, or an input folder inside the output folder, can still lead a picture's path to an input.
static bool save_picture(const folder_run *run, const limn_image *picture, const char *path,
                         limn_error *error) {
    const char *mask = run->options->allowed.mask;
    if (listing_find(&run->sides[0], path) != NULL || listing_find(&run->sides[1], path) != NULL ||
        (mask != NULL && is_same_file(mask, path))) {
        return refuse(error, "%s: will not write over an input", path);
    }
    return make_folders_for(path, error) && limn_image_save(picture, path, NULL, error);
}

static bool check_readable(const listed_file *file, limn_error *error) {
    if (file != NULL && file->problem != 0) {
        return refuse(error, "%s: cannot open: %s", file->path, strerror(file->problem));
    }
    // A pipe that nobody writes to would hold up the whole run.
    return file == NULL || file->regular || refuse(error, "%s: not a regular file", file->path);
}

// Frees `details`. A lack of memory loses the whole list, so that the report fails.
static void add_entry(folder_run *run, const char *name, json_t *details) {
    json_t *entry = json_pack("{so}", "name", json_from_text(name));
    if (json_object_update_new(entry, details) != 0 || json_array_append(run->entries, entry) != 0) {
        json_decref(run->entries);
        run->entries = NULL;
    }
    json_decref(entry);
}

static void print_line(const char *name, const char *words, const char *more) {
    print_safely(stdout, name);
    printf(": %s", words);
    print_safely(stdout, more);
    printf("\n");
}

static void record_judgement(folder_run *run, const char *name, const judgement *result,
                             const char *picture) {
    run->same += result->verdict == VERDICT_SAME;
    run->within_limits += result->verdict == VERDICT_WITHIN_LIMITS;
    run->different += !judgement_passes(result);
    if (run->options->json) {
        json_t *details = judgement_as_json(result);
        if (picture != NULL && json_object_set_new(details, "picture", json_from_text(picture)) != 0) {
            json_decref(details);
            details = NULL;
        }
        add_entry(run, name, details);
    } else if (result->verdict != VERDICT_SAME) {
        print_line(name, judgement_describe(result).text, "");
    }
}

static void record_unmatched(folder_run *run, const char *name, int32_t side) {
    run->unmatched++;
    if (run->options->json) {
        add_entry(run, name,
                  json_pack("{ss sb}", "verdict", side == 0 ? "only in A" : "only in B", "passed", false));
    } else {
        print_line(name, "only in ", run->folders[side]);
    }
}

static void record_error(folder_run *run, const char *name, const limn_error *error) {
    run->errors++;
    (void)fflush(stdout); // keeps the order where both streams go to one log
    (void)report_error(NULL, error);
    if (run->options->json) {
        add_entry(run, name,
                  json_pack("{ss sb so}", "verdict", "error", "passed", false, "error",
                            json_from_text(error->message)));
    }
}

static bool diff_pair(folder_run *run, const listed_file *a, const listed_file *b, limn_error *error) {
    const char *output = run->options->output;
    limn_image *picture = NULL;
    judgement result;
    bool ok = diff_judge_files(run->context, &run->options->allowed, (const char *[]){a->path, b->path},
                               output != NULL ? &picture : NULL, &result, error);
    const bool drawn = ok && output != NULL && picture != NULL && result.verdict != VERDICT_SAME;
    char path[PATH_MAX];
    if (drawn) {
        ok = name_picture(output, a->name, path, error) && save_picture(run, picture, path, error);
    }
    if (ok) {
        record_judgement(run, a->name, &result, drawn ? path : NULL);
    }
    limn_image_destroy(picture);
    return ok;
}

// One of the two may be NULL.
static void diff_name(folder_run *run, const char *name, const listed_file *a, const listed_file *b) {
    limn_error error;
    const bool readable = check_readable(a, &error) && check_readable(b, &error);
    if (readable && (a == NULL || b == NULL)) {
        record_unmatched(run, name, a != NULL ? 0 : 1);
    } else if (!readable || !diff_pair(run, a, b, &error)) {
        record_error(run, name, &error);
    }
}

// Merges the two sorted lists.
static void diff_listings(folder_run *run) {
    const listing *a = &run->sides[0];
    const listing *b = &run->sides[1];
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        int order = i < a->count ? -1 : 1;
        if (i < a->count && j < b->count) {
            order = strcmp(a->files[i].name, b->files[j].name);
        }
        const char *name = order <= 0 ? a->files[i].name : b->files[j].name;
        const listed_file *first = order <= 0 ? &a->files[i++] : NULL;
        const listed_file *second = order >= 0 ? &b->files[j++] : NULL;
        diff_name(run, name, first, second);
    }
}

static bool print_summary(const folder_run *run, bool passed, limn_error *error) {
    if (!run->options->json) {
        printf("%zu same, %zu within limits, %zu different, %zu on one side only, %zu with errors\n",
               run->same, run->within_limits, run->different, run->unmatched, run->errors);
        return true;
    }
    return json_write_report(
        json_pack("{sb sI sI sI sI sI sO}", "passed", passed, "same", (json_int_t)run->same, "within_limits",
                  (json_int_t)run->within_limits, "different", (json_int_t)run->different, "unmatched",
                  (json_int_t)run->unmatched, "errors", (json_int_t)run->errors, "files", run->entries),
        "-", error);
}

static bool prepare_run(folder_run *run, limn_error *error) {
    const char *const *folders = run->folders;
    if (run->options->output != NULL && !check_output_folder(run->options->output, folders, error)) {
        return false;
    }
    if (!listing_make(folders[0], &run->sides[0], error) ||
        !listing_make(folders[1], &run->sides[1], error)) {
        return false;
    }
    return run->sides[0].count + run->sides[1].count > 0 ||
           refuse(error, "neither %s nor %s holds an image", folders[0], folders[1]);
}

int diff_folders(limn_context *context, const diff_options *options, const char *const folders[2]) {
    folder_run run = {.context = context, .options = options, .folders = folders, .entries = json_array()};
    limn_error error;
    bool ok = prepare_run(&run, &error);
    int status = EXIT_ERROR;
    if (ok) {
        diff_listings(&run);
        if (run.errors == 0) {
            status = run.different + run.unmatched > 0 ? EXIT_DIFFERENT : EXIT_DONE;
        }
        ok = print_summary(&run, status == EXIT_DONE, &error);
    }
    json_decref(run.entries);
    listing_free(&run.sides[0]);
    listing_free(&run.sides[1]);
    return ok ? status : report_error(NULL, &error);
}
