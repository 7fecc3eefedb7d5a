// The keys of a manifest and the types of their values. schema/manifest.schema.json says the same to editors.
#include "cli/check/manifest.h"

#include <string.h>

typedef enum value_kind {
    KIND_TEXT,
    KIND_WORDS,
    KIND_VARIANTS,
    KIND_OBJECT,
    KIND_LIST,
    KIND_NUMBER,
} value_kind;

static const char *const EXPECTED[] = {
    [KIND_TEXT] = "a string that is not empty",
    [KIND_WORDS] = "a string or a list of strings",
    [KIND_VARIANTS] = "an object of names and flags, such as {\"top\": \"--view top\"}",
    [KIND_OBJECT] = "an object",
    [KIND_LIST] = "a list of at least one case",
    [KIND_NUMBER] = "a number",
};

typedef struct manifest_key {
    const char *name; // NULL ends a table
    value_kind kind;
    bool required;
} manifest_key;

static const manifest_key FILE_KEYS[] = {{"version", KIND_NUMBER, true},
                                         {"$schema", KIND_TEXT, false},
                                         {"defaults", KIND_OBJECT, false},
                                         {"cases", KIND_LIST, true},
                                         {0}};

static const manifest_key CASE_KEYS[] = {{"input", KIND_WORDS, true},   {"exclude", KIND_WORDS, false},
                                         {"name", KIND_TEXT, false},    {"reference", KIND_TEXT, false},
                                         {"flags", KIND_WORDS, false},  {"variants", KIND_VARIANTS, false},
                                         {"limits", KIND_WORDS, false}, {0}};
static const manifest_key *const DEFAULT_KEYS = CASE_KEYS + 1;

static bool is_words(const json_t *value) {
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (!json_is_string(json_array_get(value, i))) {
            return false;
        }
    }
    return json_is_string(value) || json_is_array(value);
}

static bool is_variants(json_t *value) {
    for (void *at = json_object_iter(value); at != NULL; at = json_object_iter_next(value, at)) {
        if (!is_words(json_object_iter_value(at))) {
            return false;
        }
    }
    return json_is_object(value);
}

static bool is_of_kind(json_t *value, value_kind kind) {
    switch (kind) {
    case KIND_TEXT:
        return json_string_length(value) > 0;
    case KIND_WORDS:
        return is_words(value);
    case KIND_VARIANTS:
        return is_variants(value);
    case KIND_OBJECT:
        return json_is_object(value);
    case KIND_LIST:
        return json_array_size(value) > 0;
    default:
        return json_is_number(value);
    }
}

static bool validate_member(const char *name, json_t *value, const manifest_key *keys, limn_error *error) {
    limn_suggestion best = {.word = name};
    char listed[100] = "";
    for (const manifest_key *key = keys; key->name != NULL; key++) {
        if (strcmp(name, key->name) == 0) {
            return is_of_kind(value, key->kind) ||
                   refuse(error, "%s: expected %s", name, EXPECTED[key->kind]);
        }
        limn_suggest(&best, key->name, strlen(key->name));
        const size_t used = strlen(listed);
        (void)snprintf(listed + used, sizeof listed - used, "%s%s", used > 0 ? ", " : "", key->name);
    }
    return best.name[0] != '\0' ? refuse(error, "%.100s: unknown key; did you mean \"%s\"?", name, best.name)
                                : refuse(error, "%.100s: unknown key; the keys here are %s", name, listed);
}

static bool validate_object(json_t *object, const manifest_key *keys, limn_error *error) {
    for (void *at = json_object_iter(object); at != NULL; at = json_object_iter_next(object, at)) {
        if (!validate_member(json_object_iter_key(at), json_object_iter_value(at), keys, error)) {
            return false;
        }
    }
    for (const manifest_key *key = keys; key->name != NULL; key++) {
        if (key->required && json_object_get(object, key->name) == NULL) {
            return refuse(error, "%s: is missing", key->name);
        }
    }
    return true;
}

bool manifest_validate(json_t *root, limn_error *error) {
    // First, since a later version may well have keys that this one lacks.
    const json_t *version = json_object_get(root, "version");
    if (version == NULL) {
        return refuse(error, "version: is missing; a manifest has \"version\": 1");
    }
    if (json_is_number(version) && json_number_value(version) != 1) {
        return refuse(error, "version: limn %s reads version 1, not %g", limn_version(),
                      json_number_value(version));
    }
    if (!validate_object(root, FILE_KEYS, error)) {
        return false;
    }
    if (!validate_object(json_object_get(root, "defaults"), DEFAULT_KEYS, error)) {
        return refuse(error, "defaults.%s", error->message);
    }
    const json_t *list = json_object_get(root, "cases");
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *entry = json_array_get(list, i);
        if (!json_is_object(entry)) {
            return refuse(error, "cases[%zu]: expected an object, such as {\"input\": \"model.glb\"}", i);
        }
        if (!validate_object(entry, CASE_KEYS, error)) {
            return refuse(error, "cases[%zu].%s", i, error->message);
        }
    }
    return true;
}
