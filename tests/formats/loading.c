#include "formats/loading.h"

#include <stdio.h>
#include <stdlib.h>

static limn_scene *latest;

static void destroy_latest(void) {
    limn_scene_destroy(latest);
    latest = NULL;
}

const limn_scene *load_path(const char *path, const limn_load_desc *desc) {
    limn_context *context = test_context();
    if (latest == NULL) {
        cr_assert_eq(atexit(destroy_latest), 0); // runs before the context's own handler
    }
    destroy_latest();
    limn_error error;
    latest = limn_scene_load(context, path, desc, &error);
    cr_assert_not_null(latest, "%s", error.message);
    return latest;
}

const limn_scene *load_text(const char *name, const char *text) {
    return load_path(test_write_text(name, text), NULL);
}

void expect_load_error(const char *path, const char *message) {
    limn_error error;
    cr_assert_null(limn_scene_load(test_context(), path, NULL, &error), "no error: %s", message);
    char expected[sizeof error.message];
    (void)snprintf(expected, sizeof expected, "%s: %s", path, message);
    assert_contains(error.message, expected);
    cr_assert(error.status != LIMN_OK && error.status != LIMN_ERROR_ARGUMENT);
}

const char *write_json(const char *name, char *text) {
    for (char *quote = strchr(text, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return test_write_text(name, text);
}

const char *write_gltf(const char *members, const void *buffer, size_t size) {
    char *text = NULL;
    // Of two members with one name the last counts, so a test can replace any of these.
    cr_assert_gt(asprintf(&text,
                          "{'asset':{'version':'2.0'},'buffers':[{'uri':'data.bin','byteLength':%zu}],"
                          "'bufferViews':[{'buffer':0,'byteLength':%zu}],'nodes':[{'mesh':0}],"
                          "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3}],"
                          "'meshes':[{'primitives':[{'attributes':{'POSITION':0}}]}],%s}",
                          size, size, members),
                 0);
    (void)test_write("data.bin", buffer, size);
    const char *path = write_json("model.gltf", text);
    free(text);
    return path;
}

void write_png(const char *name, const uint8_t (*pixels)[4], int32_t width, int32_t height) {
    limn_image *image =
        limn_image_create(test_context(), &(limn_image_desc){.width = width, .height = height}, NULL);
    cr_assert_not_null(image);
    memcpy(limn_image_describe(image)->pixels, pixels, (size_t)width * height * 4);
    cr_assert(limn_image_save(image, test_path(name), &(limn_save_desc){.type = LIMN_FILE_PNG}, NULL));
    limn_image_destroy(image);
}

const float *corner_of(const limn_scene *scene, mesh_attribute attribute, uint32_t corner) {
    cr_assert_gt(scene->meshes.count, 0);
    const mesh *geometry = &scene->meshes.items[0].geometry;
    cr_assert_lt(corner, mesh_index_count(geometry));
    cr_assert_not_null(geometry->attributes[attribute]);
    return geometry->attributes[attribute] + geometry->indices[corner] * mesh_components(attribute);
}

void expect_floats_at(const float *found, const double *expected, size_t count, int line) {
    for (size_t i = 0; i < count; i++) {
        cr_assert_float_eq(found[i], expected[i], 1e-4, "line %d: item %zu is %g, not %g", line, i, found[i],
                           expected[i]);
    }
}

size_t warning_count(void) {
    size_t count = 0;
    for (const char *c = test_warnings(); *c != '\0'; c++) {
        count += *c == '\n';
    }
    return count;
}
