// Counts what the chosen scene would come to from what its JSON claims, before anything is read or made. What
// is malformed counts as nothing here, and gets its message when it is read.
#include "formats/gltf/reader.h"

#include "formats/tally.h"

#include <math.h>

// Of the list's item that a member refers to, or -1.
static int64_t claimed_index(const gltf_reader *gltf, const json_t *reference, gltf_list list) {
    const double index = json_is_number(reference) ? json_number_value(reference) : -1;
    return index >= 0 && index < (double)gltf_count(gltf, list) ? (int64_t)index : -1;
}

static double claimed_count(const gltf_reader *gltf, const json_t *object, const char *key) {
    const int64_t index = claimed_index(gltf, json_object_get(object, key), GLTF_ACCESSORS);
    const double count = json_number_value(json_object_get(gltf_item(gltf, GLTF_ACCESSORS, index), "count"));
    return count >= 0 && count <= INT32_MAX ? count : 0;
}

static tally count_primitive(const gltf_reader *gltf, const json_t *primitive, bool has_skin) {
    const json_t *attributes = json_object_get(primitive, "attributes");
    const double stored = claimed_count(gltf, attributes, "POSITION");
    const double corners =
        json_has(primitive, "indices") ? claimed_count(gltf, primitive, "indices") : stored;
    const json_t *given_mode = json_object_get(primitive, "mode");
    const double mode = given_mode != NULL ? json_number_value(given_mode) : MODE_TRIANGLES;
    const bool deforms = json_has(primitive, "targets") || (has_skin && json_has(attributes, "JOINTS_0"));
    return (tally){.nodes = 1,
                   .triangles = floor(corners / (mode == MODE_TRIANGLES ? 3
                                                 : mode == MODE_LINES   ? 2
                                                                        : 1)),
                   .deformed = deforms ? fmin(stored, corners) : 0};
}

// 0 for a node without EXT_mesh_gpu_instancing.
static double count_instances(const gltf_reader *gltf, const json_t *node) {
    const json_t *extension = json_object_get(json_object_get(node, "extensions"), "EXT_mesh_gpu_instancing");
    const json_t *attributes = json_object_get(extension, "attributes");
    return fmax(claimed_count(gltf, attributes, "TRANSLATION"),
                fmax(claimed_count(gltf, attributes, "ROTATION"), claimed_count(gltf, attributes, "SCALE")));
}

bool gltf_check_census(gltf_reader *gltf) {
    // For a node without a skin, and for one with.
    tally(*meshes)[2] = model_allocate(gltf->file, gltf_count(gltf, GLTF_MESHES), sizeof *meshes);
    if (meshes == NULL) {
        return false;
    }
    for (size_t i = 0; i < gltf_count(gltf, GLTF_MESHES); i++) {
        const json_t *primitives = json_object_get(gltf_item(gltf, GLTF_MESHES, (int64_t)i), "primitives");
        for (size_t k = 0; k < json_array_size(primitives); k++) {
            tally_add(&meshes[i][0], count_primitive(gltf, json_array_get(primitives, k), false), 1);
            tally_add(&meshes[i][1], count_primitive(gltf, json_array_get(primitives, k), true), 1);
        }
    }
    tally sum = {0};
    for (size_t i = 0; i < gltf_count(gltf, GLTF_NODES); i++) {
        if (!gltf_node_is_shown(gltf, (int64_t)i)) {
            continue;
        }
        const json_t *node = gltf_item(gltf, GLTF_NODES, (int64_t)i);
        const int64_t index = claimed_index(gltf, json_object_get(node, "mesh"), GLTF_MESHES);
        const tally parts = index >= 0 ? meshes[index][json_has(node, "skin")] : (tally){0};
        const double instances = json_has(node, "skin") ? 0 : count_instances(gltf, node);
        const bool lone = parts.nodes == 1 && instances == 0; // the part is the node itself
        sum.nodes += !lone;
        tally_add(&sum, parts, fmax(instances, 1));
        if (!tally_check(sum, gltf->file->error)) {
            return json_blame(gltf->json, node, NULL);
        }
    }
    gltf->file->census = sum;
    return rehearsal_spend(gltf->file, (uint64_t)sum.nodes * 2 * sizeof(scene_node)); // the plan keeps a copy
}
