// The hierarchy, and the cameras and lights in it.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// What Assimp gives for a Collada camera with only a vertical angle: its default, turned into radians twice.
static const double UNKNOWN_FOV = LIMN_PI / 4 * LIMN_PI / 180;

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

static void send_node(node_record node, const char *name) {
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
        send_node(record, node.source->mName.data);
    }
    model->by_name = child_allocate(model->node_count, sizeof(limn_id));
    for (limn_id id = 1; id <= model->node_count; id++) {
        if (model->nodes[id].mesh == NULL) {
            model->by_name[model->named_count++] = id;
        }
    }
    qsort_r(model->by_name, model->named_count, sizeof(limn_id), compare_names, model->nodes);
}

// A camera or light belongs to the node of its name, and has a place and direction of its own within that.
static void send_mount(const importer *model, const char *name, struct aiVector3D position,
                       struct aiVector3D direction, struct aiVector3D up) {
    const limn_id holder = import_find_node(model, name);
    const limn_vec3 eye = import_vector(position);
    const limn_vec3 forward = import_vector(direction);
    node_record node = {holder != 0 ? holder : 1, .transform = limn_mat4_translation(eye)};
    if (limn_vec3_length(forward) > 0) {
        node.transform = limn_mat4_aim(eye, limn_vec3_add(eye, forward), import_vector(up));
    }
    send_node(node, name);
}

// Assimp's header speaks of half the angle of view, but its importers give the whole.
static void send_camera(const importer *model, const struct aiCamera *source) {
    const double aspect = source->mAspect > 0 ? source->mAspect : 4.0 / 3;
    limn_camera_desc camera = {.aspect = aspect, .near = source->mClipPlaneNear};
    if (source->mOrthographicWidth > 0) {
        camera.projection = LIMN_ORTHOGRAPHIC;
        camera.height = 2 * source->mOrthographicWidth / aspect;
    } else if (fabs(source->mHorizontalFOV - UNKNOWN_FOV) > 1e-6) {
        camera.fov = 2 * limn_scalar_atan2(limn_scalar_tan(source->mHorizontalFOV / 2), aspect);
    }
    child_begin(RECORD_CAMERA);
    child_send(&camera, 1, sizeof camera);
    send_mount(model, source->mName.data, source->mPosition, source->mLookAt, source->mUp);
}

// Formats and exporters agree on no unit for light. So none fades, and none is brighter than white.
static void send_light(const importer *model, const struct aiLight *source) {
    const bool is_ambient = source->mType == aiLightSource_AMBIENT;
    const struct aiColor3D *ambient = &source->mColorAmbient;
    const struct aiColor3D color =
        is_ambient && ambient->r + ambient->g + ambient->b > 0 ? *ambient : source->mColorDiffuse;
    const float scale = (is_ambient ? 1 : (float)LIMN_PI) / MAX(MAX(color.r, color.g), MAX(color.b, 1));
    limn_light_desc light = {is_ambient ? LIMN_LIGHT_AMBIENT : LIMN_LIGHT_POINT,
                             {color.r * scale, color.g * scale, color.b * scale},
                             .no_falloff = true};
    if (source->mType == aiLightSource_DIRECTIONAL) {
        light.type = LIMN_LIGHT_DIRECTIONAL;
    } else if (source->mType == aiLightSource_SPOT) {
        light.type = LIMN_LIGHT_SPOT;
        light.outer_angle = CLAMP(source->mAngleOuterCone / 2, 0, (float)LIMN_PI);
        light.inner_angle = CLAMP(source->mAngleInnerCone / 2, 0, light.outer_angle);
    }
    child_begin(RECORD_LIGHT);
    child_send(&light, 1, sizeof light);
    send_mount(model, source->mName.data, source->mPosition, source->mDirection, source->mUp);
}

void import_cameras_and_lights(const importer *model) {
    for (uint32_t i = 0; i < model->scene->mNumCameras; i++) {
        send_camera(model, model->scene->mCameras[i]);
    }
    for (uint32_t i = 0; i < model->scene->mNumLights; i++) {
        send_light(model, model->scene->mLights[i]);
    }
}

#endif
