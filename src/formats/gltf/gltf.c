// The container, the checks on what a file needs, and the order of reading.
#include "formats/gltf/gltf.h"

#include "base/numbers.h"
#include "formats/gltf/reader.h"

#include <string.h>

enum {
    GLB_HEADER_SIZE = 12,  // "glTF", version, length
    CHUNK_HEADER_SIZE = 8, // length, type
};

static const char *const EXTENSIONS[] = {
    "KHR_lights_punctual",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "KHR_materials_variants",
    "EXT_mesh_gpu_instancing",
};

static bool is_glb(const bytes *contents) {
    return contents->size >= 4 && memcmp(contents->data, "glTF", 4) == 0;
}

bool gltf_recognise(const bytes *contents, const char *text) {
    (void)text; // JSON may also be a scene file, so the format table looks at that itself
    return is_glb(contents);
}

static bool check_glb_header(const bytes *contents, limn_error *error) {
    if (contents->size < GLB_HEADER_SIZE) {
        return fail(error, LIMN_ERROR_FORMAT, "byte %zu: the file is cut short in its header",
                    contents->size);
    }
    const uint32_t version = little_endian_32(contents->data + 4);
    const uint32_t length = little_endian_32(contents->data + 8);
    if (version != 2) {
        return fail(error, LIMN_ERROR_UNSUPPORTED, "byte 4: is GLB version %u, but only 2 is read", version);
    }
    if (length > contents->size) {
        return fail(error, LIMN_ERROR_FORMAT, "byte %zu: the file is cut short: its header promises %u bytes",
                    contents->size, length);
    }
    return true;
}

// The first chunk is the JSON and the second may be the binary buffer. Any others belong to extensions.
static bool split_glb(const bytes *contents, bytes *json, bytes *binary, limn_error *error) {
    if (!check_glb_header(contents, error)) {
        return false;
    }
    const size_t end = little_endian_32(contents->data + 8);
    size_t offset = GLB_HEADER_SIZE;
    for (int32_t i = 0; i < 2 && offset + CHUNK_HEADER_SIZE <= end; i++) {
        const bytes chunk = {contents->data + offset + CHUNK_HEADER_SIZE,
                             little_endian_32(contents->data + offset)};
        if (chunk.size > end - offset - CHUNK_HEADER_SIZE) {
            return fail(error, LIMN_ERROR_FORMAT,
                        "byte %zu: a chunk of %zu bytes runs past the end of the file", offset, chunk.size);
        }
        if (memcmp(contents->data + offset + 4, i == 0 ? "JSON" : "BIN", 4) == 0) {
            *(i == 0 ? json : binary) = chunk;
        }
        offset += CHUNK_HEADER_SIZE + chunk.size;
    }
    return json->data != NULL || fail(error, LIMN_ERROR_FORMAT, "byte 12: expected the JSON chunk");
}

static bool open_document(gltf_reader *gltf) {
    model_file *file = gltf->file;
    if (!is_glb(&file->contents)) {
        return json_open(file->context, &file->contents, gltf->json, file->error);
    }
    bytes chunk = {0};
    if (!split_glb(&file->contents, &chunk, &gltf->binary_chunk, file->error)) {
        return false;
    }
    bytes text = {memory_copy(file->context, chunk.data, chunk.size + 1, 1, file->error), chunk.size};
    if (text.data == NULL) {
        return false;
    }
    text.data[text.size] = 0;
    const bool ok = json_open(file->context, &text, gltf->json, file->error);
    memory_free(file->context, text.data);
    return ok;
}

static bool check_version(json_reader *json) {
    if (!json_has(json->root, "asset")) {
        return json_fail(json, json->root, "asset", "is missing, so this is not a glTF 2.0 file");
    }
    const json_t *asset = json_get_object(json, json->root, "asset");
    const char *version = json_get_string(json, asset, "version", "2.0");
    if (!json->failed && (version[0] != '2' || (version[1] != '.' && version[1] != '\0'))) {
        return fail(json->error, LIMN_ERROR_UNSUPPORTED, "asset.version: is %.40s, but only glTF 2 is read",
                    version);
    }
    return !json->failed;
}

static bool check_extensions(json_reader *json) {
    const json_t *required = json_get_array(json, json->root, "extensionsRequired", JSON_STRING);
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        bool known = false;
        for (size_t k = 0; k < COUNT_OF(EXTENSIONS); k++) {
            known |= strcmp(name, EXTENSIONS[k]) == 0;
        }
        if (!known) {
            return fail(json->error, LIMN_ERROR_UNSUPPORTED,
                        "extensionsRequired[%zu]: the file needs %.100s, which limn does not support", i,
                        name);
        }
    }
    return !json->failed;
}

bool gltf_read(model_file *file) {
    json_reader json = {0};
    file->took_choices = true;
    gltf_reader gltf = {.file = file, .json = &json, .input_size = file->contents.size, .variant = -1};
    const bool ok = open_document(&gltf) && check_version(&json) && check_extensions(&json) &&
                    gltf_open_lists(&gltf) && gltf_link_nodes(&gltf) && gltf_check_census(&gltf) &&
                    gltf_choose(&gltf, GLTF_VARIANTS, "variant", file->desc.variant, &gltf.variant) &&
                    gltf_read_materials(&gltf) &&
                    (is_rehearsed(file) || (gltf_read_nodes(&gltf) && gltf_read_animations(&gltf))) &&
                    gltf_add_textures(&gltf);
    table_free(file->context, &gltf.geometries);
    json_close(&json);
    return ok;
}
