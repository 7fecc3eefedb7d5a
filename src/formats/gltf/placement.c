// What one node adds to the scene: itself, its mesh's parts for each instance, and their skin.
#include "formats/gltf/reader.h"

#include "scene/motion.h"

// The parts of a pose, as a node and as EXT_mesh_gpu_instancing name them.
enum {
    POSE_PARTS = 3
};
static const struct {
    const char *member, *attribute;
    int32_t components;
} POSE[POSE_PARTS] = {{"translation", "TRANSLATION", 3}, {"rotation", "ROTATION", 4}, {"scale", "SCALE", 3}};

typedef struct pose_numbers {
    double parts[POSE_PARTS][4];
} pose_numbers;

static const pose_numbers NO_CHANGE = {{{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}}};

static limn_pose pose_from_numbers(const pose_numbers *numbers) {
    const double *t = numbers->parts[0];
    const double *r = numbers->parts[1];
    const double *s = numbers->parts[2];
    limn_pose pose = {{t[0], t[1], t[2]}, {r[0], r[1], r[2], r[3]}, {s[0], s[1], s[2]}};
    pose.rotation.w = pose_is_set(&pose) ? pose.rotation.w : 1; // all zero is taken as no turn
    return pose;
}

// glTF lists a matrix column by column. The last row is fixed, and exporters leave rounding errors in it.
static limn_mat4 affine_from_columns(const double *columns) {
    limn_mat4 matrix = limn_mat4_identity();
    for (int32_t i = 0; i < 12; i++) {
        matrix.m[i / 4][i % 4] = columns[i % 4 * 4 + i / 4];
    }
    return matrix;
}

static void read_transform(json_reader *json, const json_t *node, limn_node_desc *desc) {
    if (json_has(node, "matrix")) {
        double columns[16] = {0};
        json_get_numbers(json, node, "matrix", columns, 16);
        desc->transform = affine_from_columns(columns);
        return;
    }
    pose_numbers numbers = NO_CHANGE;
    for (int32_t i = 0; i < POSE_PARTS; i++) {
        json_get_numbers(json, node, POSE[i].member, numbers.parts[i], POSE[i].components);
    }
    desc->pose = pose_from_numbers(&numbers);
}

typedef struct instancing {
    bool used;
    uint32_t count;                      // 1 if it is not used
    gltf_accessor accessors[POSE_PARTS]; // one that is absent has no components
} instancing;

static bool open_instancing(gltf_reader *gltf, const json_t *node, instancing *instances) {
    const json_t *attributes =
        json_get_object(gltf->json, gltf_get_extension(gltf, node, "EXT_mesh_gpu_instancing"), "attributes");
    for (int32_t i = 0; i < POSE_PARTS; i++) {
        gltf_accessor *accessor = &instances->accessors[i];
        const char *name = POSE[i].attribute;
        if (!json_has(attributes, name)) {
            continue;
        }
        if (!gltf_open_accessor(gltf, attributes, name, POSE[i].components, POSE[i].components, accessor)) {
            return false;
        }
        if (instances->used && accessor->count != instances->count) {
            return json_fail(gltf->json, attributes, name, "has %u elements, but there are %u instances",
                             accessor->count, instances->count);
        }
        instances->used = true;
        instances->count = accessor->count;
    }
    return !gltf->json->failed;
}

static limn_pose instance_pose(const instancing *instances, uint32_t instance) {
    pose_numbers numbers = NO_CHANGE;
    for (int32_t i = 0; i < POSE_PARTS; i++) {
        if (instances->accessors[i].components > 0) {
            gltf_accessor_doubles(&instances->accessors[i], instance, numbers.parts[i]);
        }
    }
    return pose_from_numbers(&numbers);
}

static limn_id add_node(gltf_reader *gltf, const json_t *source, const limn_node_desc *desc) {
    const limn_id id = scene_add_node(gltf->file->scene, desc, gltf->file->error);
    return id != 0 ? id : json_blame(gltf->json, source, NULL);
}

static bool set_own_weights(gltf_reader *gltf, const json_t *source, const gltf_node *node) {
    if (node->target_count == 0 || !json_has(source, "weights")) {
        return true;
    }
    const double *weights = gltf_read_weights(gltf, source, node->target_count);
    bool ok = weights != NULL;
    for (limn_id i = 0; ok && i < node->part_count; i++) {
        ok = gltf_spend(gltf, source, node->target_count * sizeof *weights) &&
             (limn_scene_set_weights(gltf->file->scene, node->first_part + i, weights, gltf->file->error) ||
              json_blame(gltf->json, source, "weights"));
    }
    return ok;
}

// Adds the node that `desc` describes. A lone part is that very node; several become its children.
static limn_id add_with_parts(gltf_reader *gltf, int64_t index, limn_node_desc desc, bool with_mesh) {
    static const gltf_mesh none = {0};
    const json_t *source = gltf_item(gltf, GLTF_NODES, index);
    const int64_t mesh_index = with_mesh ? gltf_get_index(gltf, source, "mesh", GLTF_MESHES) : -1;
    const gltf_mesh *shown = mesh_index >= 0 ? gltf_read_mesh(gltf, mesh_index) : &none;
    instancing instances = {.count = 1};
    if (shown == NULL || (!json_has(source, "skin") && !open_instancing(gltf, source, &instances))) {
        return 0;
    }
    const uint64_t parts = (uint64_t)instances.count * shown->count;
    const bool lone = parts == 1 && !instances.used;
    if (lone) {
        desc.mesh = shown->primitives[0].mesh;
        desc.material = shown->primitives[0].material;
    }
    const limn_id id = gltf->json->failed ? 0 : add_node(gltf, source, &desc);
    bool ok = id != 0;
    for (uint64_t i = 0; ok && !lone && i < parts; i++) {
        const gltf_primitive *part = &shown->primitives[i % shown->count];
        const limn_node_desc child = {.parent = id,
                                      .pose = instance_pose(&instances, (uint32_t)(i / shown->count)),
                                      .mesh = part->mesh,
                                      .material = part->material};
        ok = add_node(gltf, source, &child) != 0;
    }
    gltf_node *node = &gltf->nodes[index];
    *node = (gltf_node){node->id, lone ? id : id + 1, (limn_id)parts, shown->target_count};
    return ok && set_own_weights(gltf, source, node) ? id : 0;
}

bool gltf_place_node(gltf_reader *gltf, int64_t index, limn_id parent, bool bare) {
    const json_t *source = gltf_item(gltf, GLTF_NODES, index);
    limn_node_desc desc = {.name = json_get_string(gltf->json, source, "name", NULL), .parent = parent};
    read_transform(gltf->json, source, &desc);
    if (!bare && !gltf_read_fixtures(gltf, source, &desc)) {
        return false;
    }
    const limn_id id = add_with_parts(gltf, index, desc, !bare && !json_has(source, "skin"));
    gltf->nodes[index].id = id;
    return id != 0;
}

static const limn_mat4 *read_inverse_binds(gltf_reader *gltf, const json_t *source, uint32_t joint_count) {
    gltf_accessor stored;
    if (!gltf_open_accessor(gltf, source, "inverseBindMatrices", 16, 16, &stored)) {
        return NULL;
    }
    if (stored.count < joint_count) {
        json_fail(gltf->json, source, "inverseBindMatrices", "has %u elements, but there are %u joints",
                  stored.count, joint_count);
        return NULL;
    }
    limn_mat4 *matrices = gltf_allocate(gltf, source, joint_count, sizeof *matrices);
    for (uint32_t i = 0; matrices != NULL && i < joint_count; i++) {
        double columns[16];
        gltf_accessor_doubles(&stored, i, columns);
        matrices[i] = affine_from_columns(columns);
    }
    return matrices;
}

// The joints have been checked and placed.
static bool read_skin(gltf_reader *gltf, const json_t *source, limn_skin_desc *skin) {
    const json_t *references = json_get_array(gltf->json, source, "joints", JSON_REAL);
    skin->joint_count = (uint32_t)json_array_size(references);
    if (skin->joint_count == 0) {
        return json_fail(gltf->json, source, "joints", "is missing or empty");
    }
    limn_id *joints = gltf_allocate(gltf, source, skin->joint_count, sizeof *joints);
    if (joints == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < skin->joint_count; i++) {
        joints[i] = gltf->nodes[(size_t)json_number_value(json_array_get(references, i))].id;
    }
    skin->joints = joints;
    if (!json_has(source, "inverseBindMatrices")) {
        return true;
    }
    skin->inverse_binds = read_inverse_binds(gltf, source, skin->joint_count);
    return skin->inverse_binds != NULL;
}

// A skinned mesh follows its joints and ignores its own node. In the pose that it was bound in, all joints
// move it alike, so it hangs from the first: that gives it its bounds, and a place if the skin is unusable.
bool gltf_place_skinned_mesh(gltf_reader *gltf, int64_t index) {
    const json_t *source = gltf_item(gltf, GLTF_NODES, index);
    limn_skin_desc skin = {0};
    if (!read_skin(gltf, gltf_get_item(gltf, source, "skin", GLTF_SKINS), &skin)) {
        return false;
    }
    const limn_node_desc desc = {.name = json_get_string(gltf->json, source, "name", NULL),
                                 .parent = skin.joints[0],
                                 .transform = skin.inverse_binds != NULL ? skin.inverse_binds[0]
                                                                         : limn_mat4_identity()};
    const gltf_node *node = &gltf->nodes[index];
    bool ok = add_with_parts(gltf, index, desc, true) != 0;
    for (limn_id i = 0; ok && i < node->part_count; i++) {
        ok = gltf_spend(gltf, source, skin.joint_count * sizeof(limn_mat4)) &&
             (limn_scene_set_skin(gltf->file->scene, node->first_part + i, &skin, gltf->file->error) ||
              gltf_tolerate(gltf, source, "the mesh follows only its first joint"));
    }
    return ok;
}
