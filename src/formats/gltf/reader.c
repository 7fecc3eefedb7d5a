#include "formats/gltf/reader.h"

#include "base/numbers.h"
#include "scene/scene.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

static const char *const LIST_NAMES[GLTF_LISTS] = {
    "accessors", "animations", "buffers",  "bufferViews", "cameras", "images",   "lights",  "materials",
    "meshes",    "nodes",      "samplers", "scenes",      "skins",   "textures", "variants"};

static const char *const LIST_EXTENSIONS[GLTF_LISTS] = {
    [GLTF_LIGHTS] = "KHR_lights_punctual", [GLTF_VARIANTS] = "KHR_materials_variants"};

// Items may share data without limit, so that a few kilobytes could ask for terabytes.
static const uint64_t FREE_OUTPUT_SIZE = UINT64_C(96) << 20;
static const uint64_t MAX_EXPANSION = 64;

bool gltf_open_lists(gltf_reader *gltf) {
    const json_t *root = gltf->json->root;
    for (gltf_list list = 0; list < GLTF_LISTS; list++) {
        const json_t *owner =
            LIST_EXTENSIONS[list] != NULL ? gltf_get_extension(gltf, root, LIST_EXTENSIONS[list]) : root;
        gltf->lists[list] = json_get_array(gltf->json, owner, LIST_NAMES[list], JSON_OBJECT);
    }
    gltf->buffers = model_allocate(gltf->file, gltf_count(gltf, GLTF_BUFFERS), sizeof(bytes));
    gltf->image_tickets = model_allocate(gltf->file, gltf_count(gltf, GLTF_IMAGES), sizeof(limn_id));
    gltf->materials = model_allocate(gltf->file, gltf_count(gltf, GLTF_MATERIALS), sizeof(limn_id));
    gltf->meshes = model_allocate(gltf->file, gltf_count(gltf, GLTF_MESHES), sizeof(gltf_mesh));
    gltf->nodes = model_allocate(gltf->file, gltf_count(gltf, GLTF_NODES), sizeof(gltf_node));
    return !gltf->json->failed && gltf->buffers != NULL && gltf->image_tickets != NULL &&
           gltf->materials != NULL && gltf->meshes != NULL && gltf->nodes != NULL;
}

size_t gltf_count(const gltf_reader *gltf, gltf_list list) {
    return json_array_size(gltf->lists[list]);
}

const json_t *gltf_item(const gltf_reader *gltf, gltf_list list, int64_t index) {
    return index >= 0 ? json_array_get(gltf->lists[list], index) : NULL;
}

int64_t gltf_get_index(gltf_reader *gltf, const json_t *object, const char *key, gltf_list list) {
    return json_get_index(gltf->json, object, key, gltf->lists[list], LIST_NAMES[list]);
}

const json_t *gltf_get_item(gltf_reader *gltf, const json_t *object, const char *key, gltf_list list) {
    return gltf_item(gltf, list, gltf_get_index(gltf, object, key, list));
}

const json_t *gltf_get_extension(gltf_reader *gltf, const json_t *object, const char *name) {
    return json_get_object(gltf->json, json_get_object(gltf->json, object, "extensions"), name);
}

limn_rgb gltf_get_rgb(gltf_reader *gltf, const json_t *object, const char *key, double fallback,
                      double factor) {
    double rgb[3] = {fallback, fallback, fallback};
    json_get_numbers(gltf->json, object, key, rgb, 3);
    for (int32_t i = 0; i < 3; i++) {
        rgb[i] = CLAMP(rgb[i] * factor, 0, FLT_MAX);
    }
    return (limn_rgb){(float)rgb[0], (float)rgb[1], (float)rgb[2]};
}

static json_place warning_place(const gltf_reader *gltf, const json_t *place) {
    return model_may_warn(gltf->file) ? json_place_of(gltf->json, place, NULL) : (json_place){""};
}

void gltf_warn(gltf_reader *gltf, const json_t *place, const char *format, ...) {
    limn_error warning;
    va_list arguments;
    va_start(arguments, format);
    error_set_v(&warning, LIMN_OK, format, arguments);
    va_end(arguments);
    model_warn(gltf->file, "%s: %s", warning_place(gltf, place).text, warning.message);
}

bool gltf_tolerate(gltf_reader *gltf, const json_t *place, const char *consequence) {
    return model_tolerate(gltf->file, warning_place(gltf, place).text, consequence);
}

bool gltf_spend(gltf_reader *gltf, const json_t *place, uint64_t size) {
    gltf->output_size += size;
    if (!gltf->json->failed && gltf->output_size > FREE_OUTPUT_SIZE + gltf->input_size * MAX_EXPANSION) {
        fail(gltf->file->error, LIMN_ERROR_LIMIT,
             "the model would take far more memory than its size explains");
        return json_blame(gltf->json, place, NULL);
    }
    return !gltf->json->failed && (rehearsal_spend(gltf->file, size) || json_blame(gltf->json, place, NULL));
}

void *gltf_allocate(gltf_reader *gltf, const json_t *place, uint64_t count, size_t size) {
    return gltf_spend(gltf, place, count * size) ? model_allocate(gltf->file, count, size) : NULL;
}

bool gltf_choose(gltf_reader *gltf, gltf_list list, const char *noun, const char *wanted, int64_t *index) {
    if (wanted == NULL) {
        return true;
    }
    char known[400] = "";
    for (size_t i = 0; i < gltf_count(gltf, list); i++) {
        const char *name = json_get_string(gltf->json, gltf_item(gltf, list, (int64_t)i), "name", "");
        if (strcmp(name, wanted) == 0) {
            *index = (int64_t)i;
            return !gltf->json->failed;
        }
        const size_t used = strlen(known);
        (void)snprintf(known + used, sizeof known - used, "%s%zu '%s'", i > 0 ? ", " : "", i, name);
    }
    *index = index_from_name(wanted);
    return !gltf->json->failed &&
           (*index < (int64_t)gltf_count(gltf, list) ||
            fail(gltf->file->error, LIMN_ERROR_ARGUMENT, "has no %s '%.100s'; it has %s", noun, wanted,
                 known[0] != '\0' ? known : "none"));
}
