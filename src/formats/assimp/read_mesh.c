// Adds a mesh's record to the scene. Missing normals are made here: Assimp's own would be smooth across every
// edge whose vertices the triangles share, as they all do in 3MF and AMF.
#include "formats/assimp/process.h"

#include "geometry/creases.h"
#include "scene/scene.h"

#include <string.h>

typedef struct mesh_reader {
    process *child;
    mesh_record counts;
    uint32_t vertex_count; // with the copies along creases
    uint32_t *sources;     // NULL if none were made
} mesh_reader;

// An item for each vertex, or NULL for an empty part.
static const void *take_for_vertices(const mesh_reader *reader, size_t size) {
    process *child = reader->child;
    const uint8_t *sent = process_take_array(child, reader->counts.vertex_count, size);
    if (sent == NULL || reader->sources == NULL) {
        return sent;
    }
    uint8_t *all =
        arena_allocate(child->file->context, &child->parts, reader->vertex_count * size, child->file->error);
    child->failed |= all == NULL;
    for (size_t i = 0; all != NULL && i < reader->vertex_count; i++) {
        memcpy(all + i * size, sent + reader->sources[i] * size, size);
    }
    return all;
}

static bool take_rig(const mesh_reader *reader, limn_id mesh_id) {
    process *child = reader->child;
    const mesh_record *counts = &reader->counts;
    limn_morph_target *targets =
        model_allocate(child->file, counts->target_count + (size_t)1, sizeof *targets);
    if (targets == NULL) {
        return false;
    }
    for (uint32_t i = 0; !child->failed && i < counts->target_count; i++) {
        targets[i].positions = take_for_vertices(reader, 3 * sizeof(float));
        targets[i].normals = take_for_vertices(reader, 3 * sizeof(float));
    }
    limn_rig_desc rig = {targets, counts->target_count, .influences = (int32_t)counts->influences};
    rig.target_weights = process_take_array(child, counts->target_count, sizeof(double));
    rig.joints = take_for_vertices(reader, counts->influences * sizeof(uint32_t));
    rig.joint_weights = take_for_vertices(reader, counts->influences * sizeof(float));
    return !child->failed && ((rig.target_count == 0 && rig.influences == 0) ||
                              limn_scene_rig_mesh(child->file->scene, mesh_id, &rig, child->file->error));
}

static limn_mesh_desc take_desc(process *child, const mesh_record *counts) {
    limn_mesh_desc desc = {.vertex_count = counts->vertex_count,
                           .point_count = counts->corners == 1 ? counts->element_count : 0,
                           .line_count = counts->corners == 2 ? counts->element_count : 0,
                           .triangle_count = counts->corners == 3 ? counts->element_count : 0};
    desc.indices =
        process_take_array(child, (size_t)counts->element_count * counts->corners, sizeof(uint32_t));
    desc.positions = process_take_array(child, counts->vertex_count, 3 * sizeof(float));
    desc.normals = process_take_array(child, counts->vertex_count, 3 * sizeof(float));
    desc.colors = process_take_array(child, counts->vertex_count, 4 * sizeof(float));
    for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
        desc.uvs[set] = process_take_array(child, counts->vertex_count, 2 * sizeof(float));
    }
    return desc;
}

bool assimp_take_mesh(process *child) {
    const model_file *file = child->file;
    mesh_reader reader = {.child = child};
    process_take(child, &reader.counts, sizeof reader.counts);
    const limn_mesh_desc desc = take_desc(child, &reader.counts);
    mesh geometry = {0};
    const bool ok = !child->failed && scene_copy_mesh(file->scene, &desc, &geometry, file->error) &&
                    (desc.normals != NULL || geometry.triangle_count == 0 ||
                     creases_complete_normals(file->context, &geometry, &reader.sources, file->error));
    reader.vertex_count = geometry.vertex_count;
    const limn_id id = ok ? scene_adopt_mesh(file->scene, &geometry, file->error) : 0;
    const bool rigged = id != 0 && take_rig(&reader, id);
    mesh_free(file->context, &geometry);
    memory_free(file->context, reader.sources);
    return rigged;
}
