// A glTF mesh is a list of primitives, each with its geometry and its material.
#include "formats/gltf/reader.h"

#include "base/numbers.h"

// The material that the chosen variant gives a primitive, else its own.
static int64_t material_index(gltf_reader *gltf, const json_t *primitive) {
    json_reader *json = gltf->json;
    const json_t *extension = gltf_get_extension(gltf, primitive, "KHR_materials_variants");
    const json_t *mappings = json_get_array(json, extension, "mappings", JSON_OBJECT);
    for (size_t i = 0; gltf->variant >= 0 && i < json_array_size(mappings); i++) {
        const json_t *mapping = json_array_get(mappings, i);
        const json_t *variants = json_get_array(json, mapping, "variants", JSON_REAL);
        for (size_t k = 0; k < json_array_size(variants); k++) {
            if (json_number_value(json_array_get(variants, k)) == (double)gltf->variant) {
                return gltf_get_index(gltf, mapping, "material", GLTF_MATERIALS);
            }
        }
    }
    return gltf_get_index(gltf, primitive, "material", GLTF_MATERIALS);
}

double *gltf_read_weights(gltf_reader *gltf, const json_t *object, uint32_t target_count) {
    const json_t *given = json_get_array(gltf->json, object, "weights", JSON_REAL);
    double *weights = gltf_allocate(gltf, object, target_count, sizeof *weights);
    for (size_t i = 0; weights != NULL && i < MIN(target_count, json_array_size(given)); i++) {
        weights[i] = json_number_value(json_array_get(given, i));
    }
    return weights;
}

static uint32_t count_targets(json_reader *json, const json_t *primitives) {
    size_t most = 0;
    for (size_t i = 0; i < json_array_size(primitives); i++) {
        const json_t *targets = json_get_array(json, json_array_get(primitives, i), "targets", JSON_OBJECT);
        most = MAX(most, json_array_size(targets));
    }
    return (uint32_t)most;
}

static bool add_primitive(gltf_reader *gltf, gltf_mesh *owner, const json_t *primitive) {
    const int64_t material = material_index(gltf, primitive);
    gltf_primitive *next = &owner->primitives[owner->count];
    if (!gltf_read_geometry(gltf, owner, primitive, &next->mesh)) {
        return false;
    }
    if (next->mesh == 0) {
        return true;
    }
    next->material = gltf_material(gltf, material);
    owner->count++;
    return next->material != 0;
}

const gltf_mesh *gltf_read_mesh(gltf_reader *gltf, int64_t index) {
    gltf_mesh *result = &gltf->meshes[index];
    if (result->primitives != NULL) {
        return result;
    }
    const json_t *source = gltf_item(gltf, GLTF_MESHES, index);
    const json_t *primitives = json_get_array(gltf->json, source, "primitives", JSON_OBJECT);
    result->target_count = count_targets(gltf->json, primitives);
    result->weights = gltf_read_weights(gltf, source, result->target_count);
    result->primitives = model_allocate(gltf->file, json_array_size(primitives), sizeof(gltf_primitive));
    bool ok = result->weights != NULL && result->primitives != NULL;
    for (size_t i = 0; ok && i < json_array_size(primitives); i++) {
        ok = add_primitive(gltf, result, json_array_get(primitives, i));
    }
    return ok && !gltf->json->failed ? result : NULL;
}
