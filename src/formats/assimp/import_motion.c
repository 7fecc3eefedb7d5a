// Skins and animations, which name their nodes.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_TICKS_A_SECOND = 25
};

// Joint 0 is the node itself, and so is a bone that has no node.
static void send_skin(const importer *model, limn_id node) {
    const struct aiMesh *source = model->nodes[node].mesh;
    const skin_record skin = {node, source->mNumBones + 1};
    limn_id *joints = child_allocate(source->mNumBones + (size_t)1, sizeof *joints);
    limn_mat4 *binds = child_allocate(source->mNumBones + (size_t)1, sizeof *binds);
    for (uint32_t i = 0; i < skin.joint_count; i++) {
        const limn_id bone = i > 0 ? import_find_node(model, source->mBones[i - 1]->mName.data) : 0;
        joints[i] = bone != 0 ? bone : node;
        binds[i] = bone != 0 ? import_matrix(&source->mBones[i - 1]->mOffsetMatrix) : limn_mat4_identity();
    }
    child_begin(RECORD_SKIN);
    child_send(&skin, 1, sizeof skin);
    child_send(joints, skin.joint_count, sizeof *joints);
    child_send(binds, skin.joint_count, sizeof *binds);
    free(joints);
    free(binds);
}

typedef struct channel {
    channel_record record;
    size_t width;
    double *ticks, *values;
} channel;

static channel channel_create(limn_id node, limn_property property, uint32_t key_count, size_t width) {
    return (channel){{node, property, key_count},
                     width,
                     child_allocate(key_count, sizeof(double)),
                     child_allocate(key_count, width * sizeof(double))};
}

static void channel_finish(channel keys, double ticks_a_second) {
    for (uint32_t i = 0; i < keys.record.key_count; i++) {
        keys.ticks[i] /= ticks_a_second;
    }
    if (keys.record.node != 0 && keys.record.key_count > 0) {
        child_begin(RECORD_CHANNEL);
        child_send(&keys.record, 1, sizeof keys.record);
        child_send(keys.ticks, keys.record.key_count, sizeof(double));
        child_send(keys.values, keys.record.key_count, keys.width * sizeof(double));
    }
    free(keys.ticks);
    free(keys.values);
}

static channel vector_channel(limn_id node, limn_property property, const struct aiVectorKey *source,
                              uint32_t count) {
    const channel keys = channel_create(node, property, count, 3);
    for (size_t i = 0; i < count; i++) {
        const double value[3] = {source[i].mValue.x, source[i].mValue.y, source[i].mValue.z};
        keys.ticks[i] = source[i].mTime;
        memcpy(keys.values + 3 * i, value, sizeof value);
    }
    return keys;
}

static channel rotation_channel(limn_id node, const struct aiQuatKey *source, uint32_t count) {
    const channel keys = channel_create(node, LIMN_PROPERTY_ROTATION, count, 4);
    for (size_t i = 0; i < count; i++) {
        const double value[4] = {source[i].mValue.x, source[i].mValue.y, source[i].mValue.z,
                                 source[i].mValue.w};
        keys.ticks[i] = source[i].mTime;
        memcpy(keys.values + 4 * i, value, sizeof value);
    }
    return keys;
}

// A key need not name every target. Sets a target's weight from this key on, and before it back to the last
// key that named it, which `named_until` is one past.
static void set_weight(const channel *keys, size_t key, size_t target, double weight, size_t named_until) {
    double *column = keys->values + target;
    const size_t last = named_until > 0 ? named_until - 1 : key;
    const double span = keys->ticks[key] - keys->ticks[last];
    for (size_t i = named_until; i < key; i++) {
        const double share = span > 0 ? (keys->ticks[i] - keys->ticks[last]) / span : 1;
        column[i * keys->width] = column[last * keys->width] * (1 - share) + weight * share;
    }
    column[key * keys->width] = weight;
}

static channel weight_channel(limn_id node, size_t target_count, const struct aiMeshMorphAnim *source) {
    const channel keys = channel_create(node, LIMN_PROPERTY_WEIGHTS, source->mNumKeys, target_count);
    size_t *named_until = child_allocate(target_count, sizeof *named_until);
    for (size_t i = 0; i < source->mNumKeys; i++) {
        const struct aiMeshMorphKey *key = &source->mKeys[i];
        // Where an FBX take has no span and moves no node, Assimp 5.2 starts it at -10^10.
        keys.ticks[i] = key->mTime < -5e9 ? key->mTime + 1e10 : key->mTime;
        if (i > 0) {
            memcpy(keys.values + i * target_count, keys.values + (i - 1) * target_count,
                   target_count * sizeof(double));
        }
        for (uint32_t k = 0; k < key->mNumValuesAndWeights; k++) {
            const uint32_t target = key->mValues[k];
            if (target < target_count) {
                set_weight(&keys, i, target, key->mWeights[k], named_until[target]);
                named_until[target] = i + 1;
            }
        }
    }
    free(named_until);
    return keys;
}

// For FBX, the node's name has a star and a number after it.
static void send_morphs(const importer *model, const struct aiMeshMorphAnim *source, double rate) {
    struct aiString name = source->mName;
    char *star = strrchr(name.data, '*');
    if (model->is_fbx && star != NULL) {
        *star = '\0';
    }
    const limn_id holder = import_find_node(model, name.data);
    for (limn_id id = model->nodes[holder].first_child;
         holder != 0 && id <= model->node_count && model->nodes[id].parent == holder; id++) {
        const struct aiMesh *morphed = model->nodes[id].mesh;
        if (morphed != NULL && morphed->mNumAnimMeshes > 0) {
            channel_finish(weight_channel(id, morphed->mNumAnimMeshes, source), rate);
        }
    }
}

static void send_animation(const importer *model, const struct aiAnimation *source) {
    const double rate = source->mTicksPerSecond > 0 ? source->mTicksPerSecond : DEFAULT_TICKS_A_SECOND;
    child_begin(RECORD_ANIMATION);
    child_send_text(source->mName.data);
    for (uint32_t i = 0; i < source->mNumChannels; i++) {
        const struct aiNodeAnim *keys = source->mChannels[i];
        const limn_id node = import_find_node(model, keys->mNodeName.data);
        channel_finish(
            vector_channel(node, LIMN_PROPERTY_TRANSLATION, keys->mPositionKeys, keys->mNumPositionKeys),
            rate);
        channel_finish(rotation_channel(node, keys->mRotationKeys, keys->mNumRotationKeys), rate);
        channel_finish(vector_channel(node, LIMN_PROPERTY_SCALE, keys->mScalingKeys, keys->mNumScalingKeys),
                       rate);
    }
    for (uint32_t i = 0; i < source->mNumMorphMeshChannels; i++) {
        send_morphs(model, source->mMorphMeshChannels[i], rate);
    }
}

void import_motion(const importer *model) {
    for (limn_id id = 1; id <= model->node_count; id++) {
        if (model->nodes[id].mesh != NULL && model->nodes[id].mesh->mNumBones > 0) {
            send_skin(model, id);
        }
    }
    for (uint32_t i = 0; i < model->scene->mNumAnimations; i++) {
        send_animation(model, model->scene->mAnimations[i]);
    }
}

#endif
