// The hierarchy: checks that the nodes form trees, then places those of one scene.
#include "formats/gltf/reader.h"

#include "scene/scene.h"

#include <inttypes.h>

// Indices into the file's nodes, or -1. With these links a walk needs no stack, however deep the tree.
struct tree_node {
    int64_t parent, first_child, next_sibling;
    int64_t root;   // -1 if its ancestors end in a cycle
    bool is_chosen; // of a root: whether its tree is shown
};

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
        nodes[i] = (tree_node){.parent = -1, .first_child = -1, .next_sibling = -1, .root = -1};
    }
    for (int64_t i = 0; i < trees->count; i++) {
        if (!link_children(trees, i)) {
            return false;
        }
    }
    for (int64_t root = 0; root < trees->count; root++) {
        for (int64_t i = root; nodes[root].parent < 0 && i >= 0; i = next_in_tree(nodes, i)) {
            nodes[i].root = root;
        }
    }
    for (int64_t i = 0; i < trees->count; i++) {
        if (nodes[i].root < 0) {
            return json_fail(trees->gltf->json, gltf_item(trees->gltf, GLTF_NODES, i), NULL,
                             "its ancestors form a cycle");
        }
    }
    return true;
}

// Does nothing if the tree is placed already.
static bool place_tree(const forest *trees, int64_t root, bool bare) {
    gltf_reader *gltf = trees->gltf;
    for (int64_t i = root; i >= 0 && gltf->nodes[i].id == 0; i = next_in_tree(trees->nodes, i)) {
        const limn_id parent = i == root ? gltf->file->parent : gltf->nodes[trees->nodes[i].parent].id;
        if (!gltf_place_node(gltf, i, parent, bare)) {
            return false;
        }
    }
    return true;
}

// Some exporters leave the skeleton out of the scene. It must still move the mesh, but shows nothing itself.
static bool place_joints(const forest *trees, const json_t *node) {
    gltf_reader *gltf = trees->gltf;
    const json_t *skin = gltf_get_item(gltf, node, "skin", GLTF_SKINS);
    const json_t *joints = json_get_array(gltf->json, skin, "joints", JSON_REAL);
    for (size_t i = 0; i < json_array_size(joints); i++) {
        const int64_t joint =
            json_to_index(gltf->json, json_array_get(joints, i), gltf->lists[GLTF_NODES], "nodes");
        if (joint < 0 || !place_tree(trees, trees->nodes[joint].root, true)) {
            return false;
        }
    }
    return !gltf->json->failed;
}

// Skinned meshes come last, since a joint may be anywhere.
static bool place_skinned_meshes(const forest *trees) {
    gltf_reader *gltf = trees->gltf;
    for (int64_t i = 0; i < trees->count; i++) {
        const json_t *source = gltf_item(gltf, GLTF_NODES, i);
        if (gltf_node_is_shown(gltf, i) && json_has(source, "skin") &&
            !(place_joints(trees, source) && gltf_place_skinned_mesh(gltf, i))) {
            return false;
        }
    }
    return true;
}

// A file without scenes shows all that it has.
static bool choose_roots(const forest *trees, const json_t *scene) {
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
        if (root < 0) {
            return false;
        }
        trees->nodes[root].is_chosen = true;
    }
    for (int64_t i = 0; scene == NULL && i < trees->count; i++) {
        trees->nodes[i].is_chosen = true;
    }
    return !json->failed;
}

static forest forest_of(gltf_reader *gltf) {
    return (forest){gltf, gltf->tree_nodes, (int64_t)gltf_count(gltf, GLTF_NODES)};
}

bool gltf_link_nodes(gltf_reader *gltf) {
    gltf->tree_nodes = model_allocate(gltf->file, gltf_count(gltf, GLTF_NODES), sizeof(tree_node));
    const forest trees = forest_of(gltf);
    int64_t chosen = gltf_get_index(gltf, gltf->json->root, "scene", GLTF_SCENES);
    const bool ok =
        trees.nodes != NULL && gltf_choose(gltf, GLTF_SCENES, "scene", gltf->file->desc.scene, &chosen);
    gltf->scene = gltf_item(gltf, GLTF_SCENES, chosen >= 0 ? chosen : 0);
    return ok && link_trees(&trees) && choose_roots(&trees, gltf->scene);
}

bool gltf_node_is_shown(const gltf_reader *gltf, int64_t index) {
    return gltf->tree_nodes[gltf->tree_nodes[index].root].is_chosen;
}

// Before the nodes, since instancing can make millions of those.
static bool read_meshes(const forest *trees) {
    gltf_reader *gltf = trees->gltf;
    for (int64_t i = 0; i < trees->count; i++) {
        const json_t *node = gltf_node_is_shown(gltf, i) ? gltf_item(gltf, GLTF_NODES, i) : NULL;
        const int64_t index = gltf_get_index(gltf, node, "mesh", GLTF_MESHES);
        if (index >= 0 && gltf_read_mesh(gltf, index) == NULL) {
            return false;
        }
    }
    return !gltf->json->failed;
}

bool gltf_read_nodes(gltf_reader *gltf) {
    const forest trees = forest_of(gltf);
    const json_t *roots = json_object_get(gltf->scene, "nodes");
    bool ok = read_meshes(&trees);
    for (size_t i = 0; ok && i < json_array_size(roots); i++) {
        ok = place_tree(&trees, (int64_t)json_number_value(json_array_get(roots, i)), false);
    }
    for (int64_t i = 0; ok && gltf->scene == NULL && i < trees.count; i++) {
        ok = trees.nodes[i].parent >= 0 || place_tree(&trees, i, false);
    }
    return ok && place_skinned_meshes(&trees);
}
