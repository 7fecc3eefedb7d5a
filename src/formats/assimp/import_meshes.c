// Meshes, with their morph targets and joint weights.
#include "formats/assimp/import.h"

#ifdef ASSIMP_LIBRARY

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(struct aiVector3D) == 3 * sizeof(float), "Assimp must be built for single precision");

static void send_and_free(void *items, size_t count, size_t size) {
    child_send(items, count, size);
    free(items);
}

// Assimp has sorted the faces, so that those of a mesh are all alike. A mesh without any is a cloud of
// points.
static uint32_t *gather_indices(const struct aiMesh *source, mesh_record *counts) {
    if (source->mNumFaces == 0) {
        counts->corners = 1;
        counts->element_count = source->mNumVertices;
        return NULL;
    }
    counts->corners = CLAMP(source->mFaces[0].mNumIndices, 1, 3);
    uint32_t *indices = child_allocate(source->mNumFaces, counts->corners * sizeof *indices);
    for (const struct aiFace *face = source->mFaces; face < source->mFaces + source->mNumFaces; face++) {
        if (face->mNumIndices == counts->corners) {
            memcpy(indices + (size_t)counts->element_count++ * counts->corners, face->mIndices,
                   counts->corners * sizeof *indices);
        }
    }
    return indices;
}

const struct aiColor4D *import_colors(const struct aiMesh *source) {
    const struct aiColor4D *colors = source->mColors[0];
    for (size_t i = 0; colors != NULL && i < source->mNumVertices; i++) {
        if (colors[i].r != 0 || colors[i].g != 0 || colors[i].b != 0 || colors[i].a != 0) {
            return colors;
        }
    }
    return NULL;
}

// As in OBJ, colours run to 255 if any value reaches 2.
static void send_colors(const struct aiColor4D *colors, size_t count) {
    limn_rgba *linear = colors != NULL ? child_allocate(count, sizeof *linear) : NULL;
    float white = 1;
    for (size_t i = 0; linear != NULL && i < count; i++) {
        white = colors[i].r >= 2 || colors[i].g >= 2 || colors[i].b >= 2 ? 255 : white;
    }
    for (size_t i = 0; linear != NULL && i < count; i++) {
        linear[i] = (limn_rgba){(float)limn_srgb_to_linear(CLAMP(colors[i].r / white, 0, 1)),
                                (float)limn_srgb_to_linear(CLAMP(colors[i].g / white, 0, 1)),
                                (float)limn_srgb_to_linear(CLAMP(colors[i].b / white, 0, 1)), 1};
    }
    send_and_free(linear, count, sizeof *linear);
}

// Assimp's v points up the image, and limn's down.
static void send_uvs(const struct aiVector3D *uvs, size_t count) {
    float(*flipped)[2] = uvs != NULL ? child_allocate(count, sizeof *flipped) : NULL;
    for (size_t i = 0; flipped != NULL && i < count; i++) {
        flipped[i][0] = uvs[i].x;
        flipped[i][1] = 1 - uvs[i].y;
    }
    send_and_free(flipped, count, sizeof *flipped);
}

static void send_change(const struct aiMesh *source, const struct aiVector3D *from,
                        const struct aiVector3D *to) {
    float(*change)[3] =
        from != NULL && to != NULL ? child_allocate(source->mNumVertices, sizeof *change) : NULL;
    const bool is_change_already = source->mMethod == aiMorphingMethod_MORPH_RELATIVE;
    for (size_t i = 0; change != NULL && i < source->mNumVertices; i++) {
        limn_vec3_store(
            limn_vec3_sub(import_vector(to[i]), is_change_already ? (limn_vec3){0} : import_vector(from[i])),
            change[i]);
    }
    send_and_free(change, source->mNumVertices, sizeof *change);
}

static void send_targets(const importer *model, const struct aiMesh *source) {
    double *weights = child_allocate(source->mNumAnimMeshes, sizeof *weights);
    for (uint32_t i = 0; i < source->mNumAnimMeshes; i++) {
        const struct aiAnimMesh *target = source->mAnimMeshes[i];
        const bool fits = target->mNumVertices == source->mNumVertices;
        send_change(source, source->mVertices, fits ? target->mVertices : NULL);
        send_change(source, source->mNormals, fits ? target->mNormals : NULL);
        // For FBX, Assimp gives 1 whatever the file says.
        weights[i] = model->is_fbx ? 0 : target->mWeight;
    }
    send_and_free(weights, source->mNumAnimMeshes, sizeof *weights);
}

// The most bones that any vertex follows.
static uint32_t count_influences(const struct aiMesh *source) {
    uint32_t *counts = child_allocate(source->mNumVertices, sizeof *counts);
    uint32_t most = source->mNumBones > 0;
    for (uint32_t joint = 0; joint < source->mNumBones; joint++) {
        const struct aiBone *bone = source->mBones[joint];
        for (uint32_t i = 0; i < bone->mNumWeights; i++) {
            const uint32_t vertex = bone->mWeights[i].mVertexId;
            if (vertex >= source->mNumVertices) {
                child_fail(LIMN_ERROR_FORMAT, "bone %s: vertex index %u is out of range: the mesh has %u",
                           bone->mName.data, vertex, source->mNumVertices);
            }
            counts[vertex] += bone->mWeights[i].mWeight > 0;
            most = MAX(most, counts[vertex]);
        }
    }
    free(counts);
    return MIN(most, LIMN_MAX_INFLUENCES);
}

// Assimp lists each bone's vertices, and limn each vertex's joints. Joint 0 is the mesh's own node, which
// carries the vertices that no bone does.
static void send_influences(const struct aiMesh *source, size_t influences) {
    const size_t slots = source->mNumVertices * influences;
    uint32_t *joints = child_allocate(slots, sizeof *joints);
    float *weights = child_allocate(slots, sizeof *weights);
    for (uint32_t joint = 0; joint < source->mNumBones; joint++) {
        const struct aiBone *bone = source->mBones[joint];
        for (uint32_t i = 0; i < bone->mNumWeights; i++) {
            const size_t first = bone->mWeights[i].mVertexId * influences;
            size_t weakest = first;
            for (size_t slot = first; slot < first + influences; slot++) {
                weakest = weights[slot] < weights[weakest] ? slot : weakest;
            }
            if (bone->mWeights[i].mWeight > weights[weakest]) {
                joints[weakest] = joint + 1;
                weights[weakest] = bone->mWeights[i].mWeight;
            }
        }
    }
    send_and_free(joints, slots, sizeof *joints);
    send_and_free(weights, slots, sizeof *weights);
}

// False for a mesh with nothing to draw.
static bool send_mesh(const importer *model, const struct aiMesh *source) {
    mesh_record counts = {source->mNumVertices, .target_count = source->mNumAnimMeshes,
                          .influences = count_influences(source)};
    uint32_t *indices = gather_indices(source, &counts);
    if (counts.vertex_count == 0 || counts.element_count == 0) {
        free(indices);
        return false;
    }
    child_begin(RECORD_MESH);
    child_send(&counts, 1, sizeof counts);
    send_and_free(indices, counts.element_count, counts.corners * sizeof *indices);
    child_send(source->mVertices, counts.vertex_count, sizeof *source->mVertices);
    child_send(counts.corners == 3 ? source->mNormals : NULL, counts.vertex_count, sizeof *source->mNormals);
    send_colors(import_colors(source), counts.vertex_count);
    for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
        send_uvs(source->mTextureCoords[set], counts.vertex_count);
    }
    send_targets(model, source);
    send_influences(source, counts.influences);
    return true;
}

void import_meshes(importer *model) {
    model->mesh_ids = child_allocate(model->scene->mNumMeshes, sizeof(limn_id));
    limn_id count = 0;
    for (uint32_t i = 0; i < model->scene->mNumMeshes; i++) {
        model->mesh_ids[i] = send_mesh(model, model->scene->mMeshes[i]) ? ++count : 0;
    }
    if (count == 0) {
        child_fail(LIMN_ERROR_FORMAT, "Assimp finds no geometry in it");
    }
}

#endif
