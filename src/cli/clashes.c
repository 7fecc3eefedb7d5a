// Finding two files of a run that are the same one, however their paths are spelled.
#include "cli/paths.h"
#include "cli/plan.h"
#include "cli/used_files.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef enum file_role {
    ROLE_INPUT,
    ROLE_IMAGE,
    ROLE_STATS,
} file_role;

// A file that exists is known by its inode; one that does not, by its folder's inode and its name.
typedef struct file_use {
    dev_t device;
    ino_t inode;
    const char *new_name;
    bool stream; // what is written is added, rather than replacing the rest
    file_role role;
    const char *path;
    const render_job *job;
} file_use;

typedef struct file_uses {
    file_use *items;
    size_t count;
} file_uses;

static bool stat_folder(const char *path, struct stat *status) {
    char folder[PATH_MAX + 2];
    (void)snprintf(folder, sizeof folder, "%.*s.", (int)(last_component(path) - path), path);
    return stat(folder, status) == 0;
}

static bool add_use(file_uses *uses, const render_job *job, file_role role, const char *path,
                    limn_error *error) {
    struct stat status;
    const bool standard = is_standard_stream(path);
    const int descriptor = role == ROLE_INPUT ? STDIN_FILENO : STDOUT_FILENO;
    const bool exists = (standard ? fstat(descriptor, &status) : stat(path, &status)) == 0;
    if (role == ROLE_INPUT && !(exists && S_ISREG(status.st_mode))) {
        return true; // nothing to lose; if it is missing, loading will say so
    }
    if (!exists && (errno != ENOENT || !stat_folder(path, &status))) {
        return refuse(error, "%s: cannot write: %s", standard ? "standard output" : path,
                      errno == ENOENT ? "its folder does not exist" : strerror(errno));
    }
    if (exists && S_ISDIR(status.st_mode)) {
        return refuse(error, "%s: is a folder; add a file name, in which {name} stands for the input's",
                      path);
    }
    if (!exists || !S_ISCHR(status.st_mode)) { // a device such as /dev/null can take any number of files
        uses->items[uses->count++] = (file_use){
            .device = status.st_dev,
            .inode = status.st_ino,
            .new_name = exists ? "" : last_component(path),
            .stream = standard || (exists && !S_ISREG(status.st_mode)),
            .role = role,
            .path = standard ? "standard output" : path,
            .job = job,
        };
    }
    return true;
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_files(const file_use *a, const file_use *b) {
    const int order = a->device != b->device ? COMPARE(a->device, b->device) : COMPARE(a->inode, b->inode);
    return order != 0 ? order : strcmp(a->new_name, b->new_name);
}

static int compare_uses(const void *first, const void *second) {
    const file_use *a = first;
    const file_use *b = second;
    const int within_file = a->role != b->role ? COMPARE(a->role, b->role) : COMPARE(a->job, b->job);
    return compare_files(a, b) != 0 ? compare_files(a, b) : within_file;
}

// Two uses of one file, in the order of their roles.
static bool check_pair(const file_use *a, const file_use *b, limn_error *error) {
    if (b->role == ROLE_INPUT || (a->role == ROLE_STATS && a->stream && b->stream)) {
        return true;
    }
    if (a->role == ROLE_INPUT) {
        return refuse(error, "%s: will not write over the input %s", b->path, input_name(a->job->input));
    }
    if (a->role != b->role) {
        return refuse(error, "%s: cannot hold both an image and --stats", b->path);
    }
    return refuse(error, "%s: both %s and %s would write it; use {name}, with inputs whose names differ",
                  b->path, input_name(a->job->input), input_name(b->job->input));
}

bool plan_check_clashes(const render_plan *plan, limn_error *error) {
    size_t most = 1;
    for (int32_t i = 0; i < plan->count; i++) {
        most += (size_t)plan->jobs[i].output_count + 2;
    }
    file_uses uses = {.items = calloc(most, sizeof(file_use))};
    if (uses.items == NULL) {
        return refuse(error, "out of memory");
    }
    bool ok = true;
    for (const render_job *job = plan->jobs; ok && job < plan->jobs + plan->count; job++) {
        ok = add_use(&uses, job, ROLE_INPUT, job->input, error) &&
             (job->stats == NULL || add_use(&uses, job, ROLE_STATS, job->stats, error));
        for (int32_t i = 0; ok && i < job->output_count; i++) {
            ok = add_use(&uses, job, ROLE_IMAGE, job->outputs[i], error);
        }
    }
    qsort(uses.items, uses.count, sizeof(file_use), compare_uses);
    for (size_t i = 1; ok && i < uses.count; i++) {
        const file_use *pair = &uses.items[i - 1];
        ok = compare_files(pair, pair + 1) != 0 || check_pair(pair, pair + 1, error);
    }
    free(uses.items);
    return ok;
}

// A model's texture often has the very name of the default output, as house.png beside house.obj.
bool plan_check_used_file(const render_job *job, const char *path, limn_error *error) {
    for (int32_t i = 0; i <= job->output_count; i++) {
        const char *output = i < job->output_count ? job->outputs[i] : job->stats;
        if (output != NULL && !is_standard_stream(output) && is_same_file(output, path)) {
            return refuse(error, "%s: will not write over a file that %s uses; choose another name with -o",
                          output, input_name(job->input));
        }
    }
    return true;
}

// With --skip-existing, no image is replaced.
bool plan_check_other_inputs(const render_plan *plan, const render_options *options, limn_error *error) {
    used_files used = {0};
    bool ok = true;
    int32_t loaded = 0;
    for (const render_job *job = plan->jobs; ok && plan->count > 1 && job < plan->jobs + plan->count; job++) {
        for (int32_t i = options->skip_existing ? job->output_count : 0; ok && i <= job->output_count; i++) {
            const char *output = i < job->output_count ? job->outputs[i] : job->stats;
            if (output == NULL || !is_foreign_file(output)) {
                continue;
            }
            for (; ok && loaded < plan->count; loaded++) {
                ok = used_files_add(&used, plan->jobs[loaded].input, options->load, options->context.threads,
                                    error);
            }
            ok = ok && used_files_check(&used, output, job->input, error);
        }
    }
    used_files_free(&used);
    return ok;
}
