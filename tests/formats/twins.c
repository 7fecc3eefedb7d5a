#include "formats/loading.h"

#include "support/files.h"
#include "support/scarce.h"

#include <stdlib.h>

void expect_twin(const char *path, const char *twin) {
    limn_scene *clean = limn_scene_load(test_context(), test_write_text("twin", twin), NULL, NULL);
    cr_assert_not_null(clean);
    const mesh *expected = &clean->meshes.items[0].geometry;
    const limn_scene *odd = load_path(path, NULL);
    cr_assert_eq(odd->meshes.items[0].geometry.triangle_count, expected->triangle_count, "%s", path);
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const float *values = expected->attributes[attribute];
        const size_t components = mesh_components(attribute);
        cr_assert_eq(odd->meshes.items[0].geometry.attributes[attribute] == NULL, values == NULL);
        for (uint32_t i = 0; values != NULL && i < expected->triangle_count * 3; i++) {
            const float *found = corner_of(odd, attribute, i);
            for (size_t k = 0; k < components; k++) {
                assert_near(found[k], values[expected->indices[i] * components + k], 1e-6);
            }
        }
    }
    assert_near(limn_scene_describe(odd).bounds.min.x, limn_scene_describe(clean).bounds.min.x, 1e-6);
    limn_scene_destroy(clean);
}

void expect_text_forms_agree(const char *name, const char *text) {
    static const struct {
        const char *mark, *space, *line_end;
        size_t unit;
    } forms[] = {{"\xEF\xBB\xBF", " ", "\n", 1},
                 {"\xFF\xFE", " ", "\r\n", 2},
                 {"", " ", "\r\n", 1},
                 {"", " ", "\r", 1},
                 {"", "\t ", " \n\n\t", 1}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        char *saved = calloc(strlen(text) + 1, 8);
        cr_assert_not_null(saved);
        size_t size = stpcpy(saved, forms[i].mark) - saved;
        for (const char *c = text; c[1] != '\0'; c++) { // without the final line end
            const char same[2] = {*c};
            const char *other = *c == '\n' ? forms[i].line_end : same;
            for (const char *part = *c == ' ' ? forms[i].space : other; *part != '\0';
                 size += forms[i].unit) {
                saved[size] = *part++;
            }
        }
        expect_twin(test_write(name, saved, size), text);
        expect_twin(test_write("nameless", saved, size), text);
        free(saved);
    }
}

static bool load_and_destroy(limn_context *context, const void *path, limn_error *error) {
    limn_scene *scene = limn_scene_load(context, path, NULL, error);
    const bool ok = scene != NULL;
    limn_scene_destroy(scene);
    return ok;
}

void expect_safe_shortage(const char *path) {
    assert_survives_scarce_memory(load_and_destroy, path);
}

void expect_safe_damage(const char *path) {
    const bytes contents = test_read(path);
    const char *name = strrchr(path, '/') + 1;
    for (size_t i = 0; i < contents.size * 2; i++) {
        const uint8_t original = contents.data[i / 2];
        contents.data[i / 2] = (uint8_t) "9\xFF- \x7F"[i % 5];
        (void)test_write(name, contents.data, i % 2 == 0 ? contents.size : i / 2);
        contents.data[i / 2] = original;
        limn_error error = {0};
        if (!load_and_destroy(test_context(), path, &error)) {
            assert_contains(error.message, name);
            cr_assert_neq(error.status, LIMN_ERROR_MEMORY, "%s", error.message);
        }
    }
}

void expect_safe_failures(const char *path) {
    expect_safe_shortage(path);
    expect_safe_damage(path);
}
