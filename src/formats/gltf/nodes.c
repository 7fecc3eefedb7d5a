// The hierarchy: checks that the nodes form trees, then places those of the default scene.
#include "formats/gltf/reader.h"

#include "scene/scene.h"

#include <inttypes.h>

// Indices into the file's nodes, or -1. With these links a walk needs no stack, however deep the tree.
typedef struct tree_node {
    int64_t parent, first_child, next_sibling;
    bool rooted; // its ancestors end in a root, not in a cycle
    limn_id id;  // in the scene, once placed
} tree_node;

typedef struct forest {
    gltf_reader *gltf;
    tree_node *nodes;
    int64_t count;
} forest;

static bool link_children(const forest *trees, int64_t parent) {
    gltf_reader *gltf = trees->gltf;
    const json_t *children =
        json_get_array(gltf->json, gltf_item(gltf, GLTF_NODES, parent), "children", JSON_REAL);
    int64_t *link = &trees->nodes[parent].first_child;
    for (size_t i = 0; i < json_array_size(children); i++) {
        const json_t *reference = json_array_get(children, i);
        const int64_t child = json_to_index(gltf->json, reference, gltf->lists[GLTF_NODES], "nodes");
        if (child < 0) {
            return false;
        }
        if (trees->nodes[child].parent >= 0) {
            return json_fail(gltf->json, reference, NULL,
                             "node %" PRId64 " is already a child of node %" PRId64
                             ", but nodes must form trees, without cycles or shared children",
                             child, trees->nodes[child].parent);
        }
        trees->nodes[child].parent = parent;
        *link = child;
        link = &trees->nodes[child].next_sibling;
    }
    return !gltf->json->failed;
}

// The node after `node` in a walk of its tree that visits parents first, or -1.
static int64_t next_in_tree(const tree_node *nodes, int64_t node) {
    if (nodes[node].first_child >= 0) {
        return nodes[node].first_child;
    }
    while (node >= 0 && nodes[node].next_sibling < 0) {
        node = nodes[node].parent;
    }
    return node >= 0 ? nodes[node].next_sibling : -1;
}

static bool link_trees(const forest *trees) {
    tree_node *nodes = trees->nodes;
    for (int64_t i = 0; i < trees->count; i++) {
        nodes[i] = (tree_node){.parent = -1, .first_child = -1, .next_sibling = -1};
    }
    for (int64_t i = 0; i < trees->count; i++) {
        if (!link_children(trees, i)) {
            return false;
        }
    }
    for (int64_t root = 0; root < trees->count; root++) {
        for (int64_t i = root; nodes[root].parent < 0 && i >= 0; i = next_in_tree(nodes, i)) {
            nodes[i].rooted = true;
        }
    }
    for (int64_t i = 0; i < trees->count; i++) {
        if (!nodes[i].rooted) {
            return json_fail(trees->gltf->json, gltf_item(trees->gltf, GLTF_NODES, i), NULL,
                             "its ancestors form a cycle");
        }
    }
    return true;
}

// glTF lists a matrix column by column. The last row is fixed, and exporters leave rounding errors in it.
static limn_mat4 affine_from_columns(const double *columns) {
    limn_mat4 matrix = limn_mat4_identity();
    for (int32_t i = 0; i < 12; i++) {
        matrix.m[i / 4][i % 4] = columns[i % 4 * 4 + i / 4];
    }
    return matrix;
}

static limn_mat4 read_transform(json_reader *json, const json_t *node) {
    if (json_has(node, "matrix")) {
        double columns[16] = {0};
        json_get_numbers(json, node, "matrix", columns, 16);
        return affine_from_columns(columns);
    }
    double t[3] = {0, 0, 0};
    double r[4] = {0, 0, 0, 1};
    double s[3] = {1, 1, 1};
    json_get_numbers(json, node, "translation", t, 3);
    json_get_numbers(json, node, "rotation", r, 4);
    json_get_numbers(json, node, "scale", s, 3);
    return limn_mat4_multiply(limn_mat4_translation((limn_vec3){t[0], t[1], t[2]}),
                              limn_mat4_multiply(limn_mat4_from_quat((limn_quat){r[0], r[1], r[2], r[3]}),
                                                 limn_mat4_scaling((limn_vec3){s[0], s[1], s[2]})));
}

static limn_id add_node(gltf_reader *gltf, const json_t *source, const limn_node_desc *desc) {
    if (!gltf_spend(gltf, source, sizeof(scene_node))) {
        return 0;
    }
    const limn_id id = limn_scene_add_node(gltf->file->scene, desc, gltf->file->error);
    return id != 0 ? id : json_blame(gltf->json, source, NULL);
}

// A scene node holds one mesh, so several primitives become children of the node that `desc` describes.
static limn_id add_node_with_mesh(gltf_reader *gltf, const json_t *source, limn_node_desc desc,
                                  int64_t index) {
    const gltf_mesh none = {0};
    const gltf_mesh *parts = index >= 0 ? gltf_read_mesh(gltf, index) : &none;
    if (parts == NULL) {
        return 0;
    }
    if (parts->count == 1) {
        desc.mesh = parts->primitives[0].mesh;
        desc.material = parts->primitives[0].material;
    }
    const limn_id id = add_node(gltf, source, &desc);
    for (size_t i = 0; id != 0 && parts->count > 1 && i < parts->count; i++) {
        const gltf_primitive *part = &parts->primitives[i];
        const limn_node_desc child = {.parent = id, .mesh = part->mesh, .material = part->material};
        if (add_node(gltf, source, &child) == 0) {
            return 0;
        }
    }
    return id;
}

static bool place_tree(const forest *trees, int64_t root) {
    gltf_reader *gltf = trees->gltf;
    for (int64_t i = root; i >= 0; i = next_in_tree(trees->nodes, i)) {
        const json_t *source = gltf_item(gltf, GLTF_NODES, i);
        tree_node *node = &trees->nodes[i];
        limn_node_desc desc = {.parent = i == root ? gltf->file->parent : trees->nodes[node->parent].id};
        desc.name = json_get_string(gltf->json, source, "name", NULL);
        desc.transform = read_transform(gltf->json, source);
        const int64_t rigid_mesh =
            json_has(source, "skin") ? -1 : gltf_get_index(gltf, source, "mesh", GLTF_MESHES);
        node->id =
            gltf_read_fixtures(gltf, source, &desc) ? add_node_with_mesh(gltf, source, desc, rigid_mesh) : 0;
        if (node->id == 0) {
            return false;
        }
    }
    return true;
}

static bool read_first_bind_matrix(gltf_reader *gltf, const json_t *skin, limn_mat4 *matrix) {
    gltf_accessor matrices;
    if (!gltf_open_accessor(gltf, skin, "inverseBindMatrices", 16, 16, &matrices)) {
        return false;
    }
    if (matrices.count == 0) {
        return json_fail(gltf->json, skin, "inverseBindMatrices", "is empty");
    }
    float stored[16];
    double columns[16];
    gltf_accessor_floats(&matrices, 0, stored);
    for (int32_t i = 0; i < 16; i++) {
        columns[i] = stored[i];
    }
    *matrix = affine_from_columns(columns);
    return true;
}

// A skinned mesh follows its joints and ignores its own node. In the pose that it was bound in, all joints
// move it alike, so it hangs from the first.
static bool place_skinned_mesh(const forest *trees, const json_t *source) {
    gltf_reader *gltf = trees->gltf;
    const json_t *skin = gltf_get_item(gltf, source, "skin", GLTF_SKINS);
    const json_t *first = json_array_get(json_get_array(gltf->json, skin, "joints", JSON_REAL), 0);
    const int64_t joint =
        first != NULL ? json_to_index(gltf->json, first, gltf->lists[GLTF_NODES], "nodes") : -1;
    limn_node_desc desc = {.parent = gltf->file->parent};
    if (joint >= 0 && trees->nodes[joint].id != 0) {
        desc.parent = trees->nodes[joint].id;
        if (json_has(skin, "inverseBindMatrices") && !read_first_bind_matrix(gltf, skin, &desc.transform)) {
            return false;
        }
    }
    return add_node_with_mesh(gltf, source, desc, gltf_get_index(gltf, source, "mesh", GLTF_MESHES)) != 0;
}

static bool place_scene(const forest *trees, const json_t *scene) {
    json_reader *json = trees->gltf->json;
    const json_t *roots = json_get_array(json, scene, "nodes", JSON_REAL);
    for (size_t i = 0; i < json_array_size(roots); i++) {
        const json_t *reference = json_array_get(roots, i);
        const int64_t root = json_to_index(json, reference, trees->gltf->lists[GLTF_NODES], "nodes");
        if (root >= 0 && trees->nodes[root].parent >= 0) {
            return json_fail(json, reference, NULL,
                             "node %" PRId64 " is not a root, but a child of node %" PRId64, root,
                             trees->nodes[root].parent);
        }
        if (root < 0 || (trees->nodes[root].id == 0 && !place_tree(trees, root))) {
            return false;
        }
    }
    return !json->failed;
}

bool gltf_read_nodes(gltf_reader *gltf) {
    forest trees = {.gltf = gltf, .count = (int64_t)gltf_count(gltf, GLTF_NODES)};
    trees.nodes = model_allocate(gltf->file, trees.count, sizeof(tree_node));
    const json_t *scene = gltf_get_item(gltf, gltf->json->root, "scene", GLTF_SCENES);
    scene = scene != NULL ? scene : gltf_item(gltf, GLTF_SCENES, 0);
    bool ok = trees.nodes != NULL && link_trees(&trees) && place_scene(&trees, scene);
    // A file without scenes shows all that it has.
    for (int64_t i = 0; ok && scene == NULL && i < trees.count; i++) {
        ok = trees.nodes[i].parent >= 0 || place_tree(&trees, i);
    }
    for (int64_t i = 0; ok && i < trees.count; i++) {
        const json_t *source = gltf_item(gltf, GLTF_NODES, i);
        ok = trees.nodes[i].id == 0 || !json_has(source, "skin") || place_skinned_mesh(&trees, source);
    }
    return ok;
}
