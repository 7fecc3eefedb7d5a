// From a valid document to cases: one for each file of an entry's inputs in each of its variants.
#include "cli/check/manifest.h"

#include "cli/check/files.h"
#include "cli/paths.h"
#include "cli/pattern.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_CASES = 100000
};

typedef struct expansion {
    manifest *cases;
    pool *memory;
    check_case **end; // of the list
    json_t *names;    // each case's, with its input
    json_t *excluded; // by the defaults, once an entry needs that
    const json_t *defaults, *entry;
    const char *place; // of the entry
    bool only_counts;  // the cases go to `counted`, and are not made
    size_t counted;
    limn_error *error;
} expansion;

static json_t *setting(const expansion *job, const char *key) {
    json_t *own = json_object_get(job->entry, key);
    return own != NULL ? own : json_object_get(job->defaults, key);
}

static const char *setting_text(const expansion *job, const char *key, const char *fallback) {
    return setting(job, key) != NULL ? json_string_value(setting(job, key)) : fallback;
}

// Keeps the error as the case's fault, unless it has one.
static void blame(const expansion *job, check_case *target, const char *key) {
    if (target->fault == NULL) {
        target->fault = pool_format(job->memory, "%s: %s.%s: %s", input_name(job->cases->path), job->place,
                                    key, job->error->message);
    }
}

static const char *fill_in(const expansion *job, const char *key, const char *fallback,
                           const placeholder *known) {
    char *filled = NULL;
    const bool ok =
        pattern_expand(setting_text(job, key, fallback), known, &filled, job->error) ||
        refuse(job->error, "%s.%s: %s", json_object_get(job->entry, key) ? job->place : "defaults", key,
               job->error->message);
    const char *kept = ok ? pool_format(job->memory, "%s", filled) : NULL;
    free(filled);
    return kept;
}

static const char *reference_for(const expansion *job, const char *name) {
    const placeholder known[] = {{"{name}", name, strlen(name)}, {0}};
    const char *path = fill_in(job, "reference", "references/{name}.png", known);
    return path != NULL ? path_beside(job->memory, job->cases->path, path) : NULL;
}

static const char *family_of(const expansion *job, const char *input) {
    const char *folder = last_component(path_identity(job->memory, path_beside(job->memory, input, ".")));
    const placeholder known[] = {placeholder_for_input(input), {"{folder}", folder, strlen(folder)}, {0}};
    return fill_in(job, "name", "{name}", known);
}

// Enters a key in a table, and gives the value that was there before, or NULL.
static const char *claim(json_t *table, const char *key, const char *value) {
    const char *earlier = json_string_value(json_object_get(table, key));
    if (earlier == NULL) {
        (void)json_object_set_new_nocheck(table, key, must(json_string_nocheck(value)));
    }
    return earlier;
}

static void append_case(expansion *job, const check_case *added) {
    *job->end = memcpy(pool_allocate(job->memory, sizeof *added), added, sizeof *added);
    job->end = &(*job->end)->next;
    job->cases->count++;
}

static bool add_case(expansion *job, check_case added, const char *variant, const json_t *flags) {
    if (!case_add_flags(job->cases, &added, flags, job->error)) {
        blame(job, &added, pool_format(job->memory, "variants.%s", variant));
    } else if (!case_check_flags(&added, job->error)) {
        blame(job, &added, "flags");
    }
    added.name = pool_format(job->memory, "%s%s%s", added.family, variant[0] != '\0' ? "-" : "", variant);
    added.reference = reference_for(job, added.name);
    if (added.reference == NULL) {
        return false;
    }
    const char *any = reference_for(job, "*");
    const char *dot = strrchr(last_component(any), '.');
    added.neighbours =
        path_beside(job->memory, any, pool_format(job->memory, "*%s", dot != NULL ? dot : ".png"));
    added.type = limn_file_type_of(added.reference, job->error);
    if (added.type == LIMN_FILE_AUTO) {
        blame(job, &added, "reference");
    }
    const char *other = claim(job->names, added.name, added.input);
    if (other != NULL) {
        return refuse(job->error, "%s: two cases are named '%s', for %s and %s; use \"name\" or \"exclude\"",
                      job->place, added.name, other, added.input);
    }
    other = claim(job->cases->references, path_identity(job->memory, added.reference), added.name);
    if (other != NULL) {
        return refuse(job->error,
                      "%s: %s is the reference of both '%s' and '%s'; put {name} in \"reference\"",
                      job->place, added.reference, other, added.name);
    }
    append_case(job, &added);
    return true;
}

static bool add_variants(expansion *job, check_case shared, const char *input) {
    json_t *variants = setting(job, "variants");
    job->counted += json_object_size(variants) > 0 ? json_object_size(variants) : 1;
    if (job->only_counts) {
        return job->counted <= MAX_CASES ||
               refuse(job->error, "%s: there are more than %d cases", job->place, MAX_CASES);
    }
    shared.input = input;
    shared.family = family_of(job, input);
    bool ok = shared.family != NULL && (json_object_size(variants) > 0 || add_case(job, shared, "", NULL));
    for (void *at = json_object_iter(variants); ok && at != NULL; at = json_object_iter_next(variants, at)) {
        ok = add_case(job, shared, json_object_iter_key(at), json_object_iter_value(at));
    }
    return ok;
}

// A glob never means the manifest itself.
static json_t *excluded_files(expansion *job) {
    const bool by_default = json_object_get(job->entry, "exclude") == NULL;
    if (by_default && job->excluded != NULL) {
        return json_incref(job->excluded);
    }
    json_t *excluded = must(json_object());
    job->excluded = by_default ? json_incref(excluded) : job->excluded;
    (void)claim(excluded, path_identity(job->memory, job->cases->path), "");
    const strings patterns = manifest_strings(job->memory, setting(job, "exclude"));
    for (size_t i = 0; i < patterns.count; i++) {
        const strings files =
            files_matching(job->memory, path_beside(job->memory, job->cases->path, patterns.items[i]));
        for (size_t j = 0; j < files.count; j++) {
            (void)claim(excluded, path_identity(job->memory, files.items[j]), "");
        }
    }
    return excluded;
}

static bool add_input(expansion *job, check_case shared, const char *pattern, const json_t *excluded) {
    const char *path = path_beside(job->memory, job->cases->path, pattern);
    if (!has_wildcards(pattern)) {
        return add_variants(job, shared, path); // if it is missing, loading will say so
    }
    const size_t before = job->counted;
    const strings files = files_matching(job->memory, path);
    for (size_t i = 0; i < files.count; i++) {
        if (json_object_get(excluded, path_identity(job->memory, files.items[i])) == NULL &&
            !add_variants(job, shared, files.items[i])) {
            return false;
        }
    }
    if (job->counted == before && !job->only_counts) {
        describe_error(job->error, "%s matches no file%s", path,
                       files.count > 0 ? " that is not excluded" : "");
        blame(job, &shared, "input");
        shared.name = shared.family = pattern;
        shared.input = path;
        append_case(job, &shared);
    }
    return true;
}

static void apply_options(const expansion *job, const json_t *object, check_case *target) {
    if (!case_add_flags(job->cases, target, json_object_get(object, "flags"), job->error)) {
        blame(job, target, "flags");
    }
    if (!case_set_limits(job->cases, target, json_object_get(object, "limits"), job->error)) {
        blame(job, target, "limits");
    }
}

static bool add_entry(expansion *job, check_case shared) {
    apply_options(job, job->entry, &shared);
    const strings inputs = manifest_strings(job->memory, setting(job, "input"));
    json_t *excluded = excluded_files(job);
    bool ok = inputs.count > 0 || refuse(job->error, "%s.input: the list is empty", job->place);
    for (size_t i = 0; ok && i < inputs.count; i++) {
        ok = inputs.items[i][0] != '\0' ? add_input(job, shared, inputs.items[i], excluded)
                                        : refuse(job->error, "%s.input: the path is empty", job->place);
    }
    json_decref(excluded);
    return ok;
}

// Errors name the file, since a fault of the defaults already does. Inputs times variants can be very many,
// so there is a round that only counts.
static bool expand(manifest *cases, const json_t *root, bool only_counts, limn_error *error) {
    expansion job = {.cases = cases,
                     .memory = &cases->memory,
                     .end = &cases->first,
                     .names = must(json_object()),
                     .defaults = json_object_get(root, "defaults"),
                     .place = "defaults",
                     .only_counts = only_counts,
                     .error = error};
    check_case shared = {.flags_text = "", .limits_text = ""};
    apply_options(&job, job.defaults, &shared);
    bool ok = shared.fault == NULL || refuse(error, "%s", shared.fault);
    const json_t *list = json_object_get(root, "cases");
    for (size_t i = 0; ok && i < json_array_size(list); i++) {
        job.entry = json_array_get(list, i);
        job.place = pool_format(job.memory, "cases[%zu]", i);
        ok = add_entry(&job, shared) || refuse(error, "%s: %s", input_name(cases->path), error->message);
    }
    json_decref(job.excluded);
    json_decref(job.names);
    return ok;
}

static void receive_document(void *user, const char *json) {
    *(json_t **)user = must(json_loads(json, 0, NULL));
}

bool manifest_read(limn_context *context, const char *path, manifest *cases, limn_error *error) {
    *cases = (manifest){.path = path, .references = must(json_object())};
    json_t *root = NULL;
    const bool ok =
        limn_read_json(context, path, receive_document, &root, error) &&
        (manifest_validate(root, error) || refuse(error, "%s: %s", input_name(path), error->message)) &&
        expand(cases, root, true, error) && expand(cases, root, false, error);
    json_decref(root);
    return ok;
}

void manifest_free(manifest *cases) {
    json_decref(cases->references);
    pool_free(&cases->memory);
}

strings manifest_unused_references(manifest *cases) {
    pool *memory = &cases->memory;
    json_t *seen = must(json_copy(cases->references));
    json_t *searched = must(json_object());
    for (const check_case *each = cases->first; each != NULL; each = each->next) {
        if (each->allowed.mask != NULL) {
            (void)claim(seen, path_identity(memory, each->allowed.mask), "");
        }
    }
    strings unused = {0};
    for (const check_case *each = cases->first; each != NULL; each = each->next) {
        const bool fresh = each->neighbours != NULL && claim(searched, each->neighbours, "") == NULL;
        const strings files = fresh ? files_matching(memory, each->neighbours) : (strings){0};
        for (size_t i = 0; i < files.count; i++) {
            const bool ours = strstr(last_component(files.items[i]), LEFTOVER_MARK) != NULL;
            if (!ours && claim(seen, path_identity(memory, files.items[i]), "") == NULL) {
                strings_add(memory, &unused, files.items[i]);
            }
        }
    }
    json_decref(searched);
    json_decref(seen);
    return unused;
}
