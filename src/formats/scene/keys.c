// Reading an object by its table of keys.
#include "formats/scene/reader.h"

#include <string.h>

bool key_belongs_to(const scene_key *key, int32_t type) {
    return key->types == 0 || (key->types & TYPE(type)) != 0;
}

int32_t section_type_of(scene_reader *reader, const scene_section *section, const json_t *object) {
    return section->types != NULL ? json_get_choice(&reader->json, object, "type", section->types) : 0;
}

static bool fail_unknown_key(json_reader *json, const scene_section *section, int32_t type,
                             const json_t *object, const char *name) {
    limn_suggestion nearest = {.word = name};
    const char *owner = NULL; // another type that has the key
    for (const scene_key *key = section->keys; key < section->keys + section->key_count; key++) {
        if (key_belongs_to(key, type)) {
            limn_suggest(&nearest, key->name, strlen(key->name));
        } else if (owner == NULL && strcmp(key->name, name) == 0) {
            owner = section->types[__builtin_ctzll(key->types)];
        }
    }
    if (owner != NULL) {
        return json_fail(json, object, name, "unknown key for the %stype \"%s\", though \"%s\" has it%s",
                         json_has(object, "type") ? "" : "default ", section->types[type], owner,
                         json_hint_of(&nearest).text);
    }
    return json_fail(json, object, name, "unknown key%s", json_hint_of(&nearest).text);
}

static bool has_key(const scene_section *section, int32_t type, const char *name) {
    for (const scene_key *key = section->keys; key < section->keys + section->key_count; key++) {
        if (key_belongs_to(key, type) && strcmp(key->name, name) == 0) {
            return true;
        }
    }
    return false;
}

static bool check_names(json_reader *json, const scene_section *section, int32_t type, const json_t *object) {
    FOR_EACH_MEMBER (at, object) {
        const char *name = json_object_iter_key(at);
        if (!has_key(section, type, name)) {
            return fail_unknown_key(json, section, type, object, name);
        }
        if (json_is_null(json_object_iter_value(at))) {
            return json_fail(json, object, name, "is null; leave the key out for its default");
        }
    }
    return true;
}

static void read_member(const member *from, void *fields) {
    const scene_key *key = from->key;
    for (size_t i = 0; i < COUNT_OF(key->excludes) && key->excludes[i] != NULL; i++) {
        if (json_has(from->object, key->excludes[i])) {
            member_fail(from, "cannot be given together with \"%s\"", key->excludes[i]);
            return;
        }
    }
    if (key->read != NULL) {
        key->read(from, (char *)fields + key->offset);
    }
}

bool section_read(scene_reader *reader, const scene_section *section, const json_t *object, void *fields) {
    json_reader *json = &reader->json;
    const int32_t type = section_type_of(reader, section, object);
    if (json->failed || !check_names(json, section, type, object)) {
        return false;
    }
    for (const scene_key *key = section->keys; !json->failed && key < section->keys + section->key_count;
         key++) {
        const member from = {reader, json, object, key, json_object_get(object, key->name)};
        if (from.value != NULL && key_belongs_to(key, type)) {
            read_member(&from, fields);
        } else if ((key->required & TYPE(type)) != 0 && key_belongs_to(key, type)) {
            member_fail(&from, "is missing");
        }
    }
    return !json->failed;
}

const json_t *member_look_up(const member *from, const char *list) {
    const char *name = json_get_string(from->json, from->object, from->key->name, "");
    const json_t *entries = json_object_get(from->json->root, list);
    const json_t *entry = json_object_get(entries, name);
    if (entry == NULL) {
        limn_suggestion nearest = {.word = name};
        FOR_EACH_MEMBER (at, entries) {
            limn_suggest(&nearest, json_object_iter_key(at), json_object_iter_key_len(at));
        }
        member_fail(from, "\"%.80s\" is not among the %s%s", name, list, json_hint_of(&nearest).text);
    }
    return from->json->failed ? NULL : entry;
}
