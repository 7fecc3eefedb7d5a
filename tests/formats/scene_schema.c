// Holds the reader, the schema, the reference page and our own scenes to one another.
// The schema is judged by an independent validator, the program jsonschema.
#include "formats/scene_text.h"

#include "cli/shell.h"
#include "formats/scene/reader.h"

#include <glob.h>
#include <stdio.h>

#define SCHEMA "schema/scene.schema.json"
#define REFERENCE "docs/scene-file.md"

static const scene_section *const SECTIONS[] = {&FILE_SECTION,      &ENVIRONMENT_SECTION, &FOG_SECTION,
                                                &CAMERA_SECTION,    &LIGHT_SECTION,       &MATERIAL_SECTION,
                                                &TEXTURE_SECTION,   &OBJECT_SECTION,      &RENDER_SECTION,
                                                &ANIMATION_SECTION, &KEYFRAME_SECTION,    &OVERLAY_SECTION};

// A set is the keys of a JSON object. `type` is -1 for the keys of all types.
static json_t *keys_of(const scene_section *section, int32_t type, bool required_only) {
    json_t *set = json_object();
    for (const scene_key *key = section->keys; key < section->keys + section->key_count; key++) {
        if (type < 0 ||
            (key_belongs_to(key, type) && (!required_only || (key->required & TYPE(type)) != 0))) {
            json_object_set_new(set, key->name, json_true());
        }
    }
    return set;
}

static json_t *set_of_list(const char *const *names) {
    json_t *set = json_object();
    for (; *names != NULL; names++) {
        json_object_set_new(set, *names, json_true());
    }
    return set;
}

// `found` is a set or an array of names. Frees `expected`.
static void expect_names(json_t *expected, const json_t *found, const char *where, const char *what) {
    for (size_t i = 0; i < json_array_size(found); i++) {
        const char *name = json_string_value(json_array_get(found, i));
        cr_assert_eq(json_object_del(expected, name), 0, "%s: %s: the reader lacks %s", where, what, name);
    }
    FOR_EACH_MEMBER (at, found) {
        const char *name = json_object_iter_key(at);
        cr_assert_eq(json_object_del(expected, name), 0, "%s: %s: the reader lacks %s", where, what, name);
    }
    cr_assert_eq(json_object_size(expected), 0, "%s: %s lacks %s", where, what,
                 json_object_iter_key(json_object_iter(expected)));
    json_decref(expected);
}

static const json_t *get_in(const json_t *object, const char *outer, const char *inner) {
    return json_object_get(json_object_get(object, outer), inner);
}

static void check_definition(const scene_section *section, const json_t *definition) {
    const json_t *properties = json_object_get(definition, "properties");
    cr_assert(json_is_false(json_object_get(definition, "additionalProperties")), "%s", section->name);
    expect_names(keys_of(section, -1, false), properties, SCHEMA, section->name);
    for (const scene_key *key = section->keys; key < section->keys + section->key_count; key++) {
        if (key->choices != NULL) {
            expect_names(set_of_list(key->choices), get_in(properties, key->name, "enum"), SCHEMA, key->name);
        }
    }
    if (section->types == NULL) {
        expect_names(keys_of(section, 0, true), json_object_get(definition, "required"), SCHEMA,
                     section->name);
        return;
    }
    expect_names(set_of_list(section->types), get_in(properties, "type", "enum"), SCHEMA, section->name);
    for (int32_t type = 0; section->types[type] != NULL; type++) {
        const char *name = section->types[type];
        const json_t *rule = json_array_get(json_object_get(definition, "allOf"), type);
        const json_t *then = json_object_get(rule, "then");
        cr_assert_str_eq(json_string_value(get_in(get_in(rule, "if", "properties"), "type", "const")), name);
        expect_names(keys_of(section, type, false), get_in(then, "propertyNames", "enum"), SCHEMA, name);
        expect_names(keys_of(section, type, true), json_object_get(then, "required"), SCHEMA, name);
    }
}

Test(scene_schema, has_the_keys_types_and_choices_of_the_reader) {
    json_t *schema = json_load_file(SCHEMA, JSON_REJECT_DUPLICATES, NULL);
    cr_assert_not_null(schema);
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++) {
        check_definition(SECTIONS[i], i == 0 ? schema : get_in(schema, "definitions", SECTIONS[i]->name));
    }
    json_decref(schema);
}

// The words in backquotes in the first column of the tables under a heading.
static json_t *documented_keys(const char *page, const char *name) {
    char heading[40];
    (void)snprintf(heading, sizeof heading, "\n## %s\n", name);
    const char *start = strcasestr(page, heading);
    cr_assert_not_null(start, "%s", name);
    const char *end = strstr(start + 1, "\n## ");
    json_t *set = json_object();
    for (const char *row = strstr(start, "\n| `"); row != NULL && row < end; row = strstr(row + 1, "\n| `")) {
        for (const char *c = row + 3; *c == '`'; c += strspn(c, ", ")) {
            const size_t length = strcspn(c + 1, "`");
            json_object_setn_new(set, c + 1, length, json_true());
            c += length + 2;
        }
    }
    return set;
}

Test(scene_schema, the_reference_has_the_keys_of_the_reader) {
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++) {
        json_t *documented = documented_keys(test_read_text(REFERENCE), SECTIONS[i]->name);
        expect_names(keys_of(SECTIONS[i], -1, false), documented, REFERENCE, SECTIONS[i]->name);
        json_decref(documented);
    }
}

// The validator takes no comments, so it gets a plain copy.
static void copy_for_validator(const char *path, size_t number) {
    bytes text = {0};
    json_reader json = {0};
    cr_assert(file_read(test_context(), path, &text, NULL) && json_open(test_context(), &text, &json, NULL),
              "%s", path);
    char name[32];
    (void)snprintf(name, sizeof name, "plain/%zu.json", number);
    cr_assert_eq(json_dump_file(json.root, test_path(name), 0), 0);
    json_close(&json);
    memory_free(test_context(), text.data);
}

static void expect_valid_copies(size_t expected) {
    (void)test_write_text("schema.json", test_read_text(SCHEMA));
    const outcome result = shell("jsonschema --output pretty $(printf -- '-i %s ' plain/*) schema.json");
    size_t valid = 0;
    for (const char *c = strstr(result.out, "[SUCCESS]"); c != NULL; c = strstr(c + 1, "[SUCCESS]")) {
        valid++;
    }
    cr_assert_eq(valid, expected, "%s%.2000s", result.out, result.err);
    cr_assert(expected > 0 || strstr(result.err, "[ValidationError]") != NULL, "%.2000s", result.err);
}

static void check_and_copy(const char *path, size_t *count) {
    (void)load_path(path, NULL);
    copy_for_validator(path, (*count)++);
}

Test(scene_schema, accepts_our_scenes_and_the_examples_in_the_reference) {
    size_t count = 0;
    for (const char *c = strstr(test_read_text(REFERENCE), "```json"); c != NULL; c = strstr(c, "```json")) {
        c += strlen("```json");
        check_and_copy(test_write("example.json", c, strstr(c, "```") - c), &count);
    }
    cr_assert_gt(count, 0);
    check_and_copy(write_full_scene(), &count);
    glob_t scenes;
    cr_assert_eq(glob("scenes/*.json", 0, NULL, &scenes), 0);
    for (size_t i = 0; i < scenes.gl_pathc; i++) {
        check_and_copy(scenes.gl_pathv[i], &count);
    }
    globfree(&scenes);
    cr_assert_str_empty(test_warnings());
    expect_valid_copies(count);
}

Test(scene_schema, rejects_what_the_reader_rejects) {
    static const char *const cases[] = {
        "'fog': 1",
        "'render': {'fog': 1}",
        "'render': {'samples': 0}",
        "'render': {'camera': 'a', 'view': 'top'}",
        "'background': '#12345'",
        "'camera': {'position': [0, 0, 1], 'fog': 1}",
        "'cameras': [{'position': [0, 0, 1], 'height': 1}]",
        "'lights': [{'type': 'ambient', 'position': [0, 0, 1]}]",
        "'lights': [{'type': 'spot'}]",
        "'materials': {'a': {'reflection': 1}}",
        "'textures': {'a': {'type': 'checker', 'file': 'a.png'}}",
        "'groups': {'a': {'radius': 1}}",
        "'objects': [{'objects': [{'type': 'sphere', 'size': 1}]}]",
        "'objects': [{'type': 'rectangle', 'size': [1, 2, 3]}]",
        "'objects': [{'type': 'box', 'from': [0, 0, 0]}]",
        "'objects': [{'type': 'box', 'material': {'fog': 1}}]",
        "'objects': [{'type': 'box', 'material': '#red'}]",
        "'objects': [{'type': 'box', 'material': {'color_map': {'type': 'checker', 'fog': 1}}}]",
        "'objects': [{'type': 'box', 'name': null}]",
        "'objects': [{'type': 'box', 'animate': {'keys': [{'scale': 2}]}}]",
        "'objects': [{'type': 'box', 'animate': [{'keys': [{'time': 0, 'fog': 2}]}]}]",
        "'objects': [{'position': [1, 0, 0]}]",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *path = write_scene("bad.json", "%s", cases[i]);
        expect_load_error(path, "");
        copy_for_validator(path, i);
    }
    expect_valid_copies(0);
}
