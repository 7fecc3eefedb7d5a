// The hierarchy.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include <stdlib.h>
#include <string.h>

limn_mat4 import_matrix(const struct aiMatrix4x4 *m) {
    return (limn_mat4){{{m->a1, m->a2, m->a3, m->a4},
                        {m->b1, m->b2, m->b3, m->b4},
                        {m->c1, m->c2, m->c3, m->c4},
                        {0, 0, 0, 1}}};
}

static void append_node(importer *model, import_node node) {
    const size_t id = ++model->node_count;
    if ((id & (id - 1)) == 0) { // the array doubles at each power of two
        import_node *larger = child_allocate(2 * id, sizeof *larger);
        if (model->nodes != NULL) {
            memcpy(larger, model->nodes, id * sizeof *larger);
        }
        free(model->nodes);
        model->nodes = larger;
    }
    model->nodes[id] = node;
}

static void append_children(importer *model, limn_id id) {
    const struct aiNode *source = model->nodes[id].source;
    model->nodes[id].first_child = model->node_count + 1;
    for (uint32_t i = 0; i < source->mNumMeshes; i++) {
        const uint32_t index = source->mMeshes[i];
        if (index >= model->scene->mNumMeshes) {
            child_fail(LIMN_ERROR_FORMAT, "node %s: mesh index %u is out of range", source->mName.data,
                       index);
        }
        if (model->mesh_ids[index] != 0) {
            append_node(model, (import_node){source, id, model->scene->mMeshes[index],
                                             .mesh_id = model->mesh_ids[index]});
        }
    }
    for (uint32_t i = 0; i < source->mNumChildren; i++) {
        append_node(model, (import_node){source->mChildren[i], .parent = id});
    }
}

// Of nodes with one name, the one nearest the root comes first.
static int compare_names(const void *a, const void *b, void *user) {
    const import_node *nodes = user;
    const limn_id first = *(const limn_id *)a;
    const limn_id second = *(const limn_id *)b;
    const int order = strcmp(nodes[first].source->mName.data, nodes[second].source->mName.data);
    return order != 0 ? order : (first > second) - (first < second);
}

limn_id import_find_node(const importer *model, const char *name) {
    size_t low = 0;
    for (size_t high = model->named_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (strcmp(model->nodes[model->by_name[middle]].source->mName.data, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    const limn_id id = low < model->named_count ? model->by_name[low] : 0;
    return id != 0 && strcmp(model->nodes[id].source->mName.data, name) == 0 ? id : 0;
}

// Assimp stands most formats upright itself, but not in every version an FBX file that has Z up.
static bool lies_on_its_back(const importer *model) {
    const struct aiMetadata *facts = model->scene->mMetaData;
    for (uint32_t i = 0; model->is_fbx && facts != NULL && i < facts->mNumProperties; i++) {
        if (strcmp(facts->mKeys[i].data, "UpAxis") == 0 && facts->mValues[i].mType == AI_INT32) {
            return *(const int32_t *)facts->mValues[i].mData == 2 &&
                   model->scene->mRootNode->mTransformation.b3 == 0;
        }
    }
    return false;
}

void import_send_node(node_record node, const char *name) {
    child_send(&node, 1, sizeof node);
    child_send_text(name);
}

void import_nodes(importer *model) {
    const limn_mat4 z_to_y = {{{1, 0, 0, 0}, {0, 0, 1, 0}, {0, -1, 0, 0}, {0, 0, 0, 1}}};
    append_node(model, (import_node){.source = model->scene->mRootNode});
    for (limn_id id = 1; id <= model->node_count; id++) {
        const import_node node = model->nodes[id];
        node_record record = {node.parent, node.mesh_id, .transform = limn_mat4_identity()};
        if (node.mesh == NULL) {
            record.transform = import_matrix(&node.source->mTransformation);
            append_children(model, id);
        } else if (node.mesh->mMaterialIndex < model->scene->mNumMaterials) {
            record.material = node.mesh->mMaterialIndex + 1;
        }
        if (id == 1 && lies_on_its_back(model)) {
            record.transform = limn_mat4_multiply(z_to_y, record.transform);
        }
        child_begin(RECORD_NODE);
        import_send_node(record, node.source->mName.data);
    }
    model->by_name = child_allocate(model->node_count, sizeof(limn_id));
    for (limn_id id = 1; id <= model->node_count; id++) {
        if (model->nodes[id].mesh == NULL) {
            model->by_name[model->named_count++] = id;
        }
    }
    qsort_r(model->by_name, model->named_count, sizeof(limn_id), compare_names, model->nodes);
}

#endif
