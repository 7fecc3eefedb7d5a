// How a primitive's vertices can move: its morph targets, and the joints that each vertex follows.
#include "formats/gltf/reader.h"

#include "base/numbers.h"

#include <limn/animation.h>

#include <math.h>
#include <stdio.h>

enum {
    SET_SIZE = 4 // joints in each of JOINTS_0, JOINTS_1 and so on
};

typedef struct set_name {
    char text[24];
} set_name;

static set_name name_set(const char *prefix, int32_t set) {
    set_name name;
    (void)snprintf(name.text, sizeof name.text, "%s_%d", prefix, set);
    return name;
}

static int32_t count_joint_sets(const json_t *attributes) {
    int32_t sets = 0;
    while (sets < LIMN_MAX_INFLUENCES / SET_SIZE && json_has(attributes, name_set("JOINTS", sets).text) &&
           json_has(attributes, name_set("WEIGHTS", sets).text)) {
        sets++;
    }
    return sets;
}

bool gltf_needs_rig(const gltf_mesh *owner, const json_t *attributes) {
    return owner->target_count > 0 || count_joint_sets(attributes) > 0;
}

// Leaves `displacements` at NULL if the target does not have the attribute.
static bool read_displacements(gltf_reader *gltf, const json_t *target, const char *name, bool fractions,
                               const gltf_vertices *vertices, const float **displacements) {
    if (!json_has(target, name)) {
        return true;
    }
    float *values = gltf_allocate(gltf, target, vertices->count, 3 * sizeof *values);
    if (values == NULL ||
        !gltf_read_column(gltf, target, name, vertices, (gltf_column){values, 3, 3, 3, fractions})) {
        return false;
    }
    for (size_t i = 0; i < (size_t)vertices->count * 3; i++) {
        values[i] = isfinite(values[i]) ? values[i] : 0;
    }
    *displacements = values;
    return true;
}

static bool read_targets(gltf_reader *gltf, const json_t *primitive, const gltf_vertices *vertices,
                         limn_rig_desc *rig) {
    const json_t *sources = json_get_array(gltf->json, primitive, "targets", JSON_OBJECT);
    limn_morph_target *targets = gltf_allocate(gltf, primitive, rig->target_count, sizeof *targets);
    bool ok = targets != NULL;
    for (size_t i = 0; ok && i < json_array_size(sources); i++) {
        const json_t *source = json_array_get(sources, i);
        ok = read_displacements(gltf, source, "POSITION", false, vertices, &targets[i].positions) &&
             read_displacements(gltf, source, "NORMAL", true, vertices, &targets[i].normals) &&
             read_displacements(gltf, source, "TANGENT", true, vertices, &targets[i].tangents);
    }
    rig->targets = targets;
    return ok;
}

// Puts the sets of one attribute side by side for each vertex.
static float *read_sets(gltf_reader *gltf, const json_t *attributes, const char *prefix, bool fractions,
                        const gltf_vertices *vertices, int32_t influences) {
    float *values = gltf_allocate(gltf, attributes, vertices->count, influences * sizeof *values);
    for (int32_t first = 0; values != NULL && first < influences; first += SET_SIZE) {
        const gltf_column column = {values + first, influences, 1, SET_SIZE, fractions};
        if (!gltf_read_column(gltf, attributes, name_set(prefix, first / SET_SIZE).text, vertices, column)) {
            return NULL;
        }
    }
    return values;
}

static bool read_influences(gltf_reader *gltf, const json_t *attributes, const gltf_vertices *vertices,
                            limn_rig_desc *rig) {
    const size_t count = (size_t)vertices->count * rig->influences;
    const float *places = read_sets(gltf, attributes, "JOINTS", false, vertices, rig->influences);
    uint32_t *joints = places != NULL ? gltf_allocate(gltf, attributes, count, sizeof *joints) : NULL;
    if (joints == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        joints[i] = places[i] > 0 ? (uint32_t)MIN(places[i], 1e9F) : 0;
    }
    rig->joints = joints;
    rig->joint_weights = read_sets(gltf, attributes, "WEIGHTS", true, vertices, rig->influences);
    return rig->joint_weights != NULL;
}

bool gltf_read_rig(gltf_reader *gltf, const gltf_mesh *owner, const json_t *primitive,
                   const gltf_vertices *vertices, limn_id id) {
    const json_t *attributes = json_get_object(gltf->json, primitive, "attributes");
    limn_rig_desc rig = {.target_count = owner->target_count,
                         .target_weights = owner->weights,
                         .influences = count_joint_sets(attributes) * SET_SIZE};
    return read_targets(gltf, primitive, vertices, &rig) &&
           (rig.influences == 0 || read_influences(gltf, attributes, vertices, &rig)) &&
           (limn_scene_rig_mesh(gltf->file->scene, id, &rig, gltf->file->error) ||
            json_blame(gltf->json, primitive, NULL));
}
