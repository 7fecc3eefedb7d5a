// From a PLY file's triangles to meshes. A vertex is repeated where its triangles disagree about it: along a
// crease, or because faces have colours or UVs of their own.
#include "formats/ply/reader.h"

#include "base/hash.h"
#include "geometry/creases.h"
#include "scene/scene.h"

// NULL if the file has no such values.
static const float *corner_value(const ply_reader *ply, mesh_attribute attribute, size_t corner) {
    if (attribute == MESH_UV0 && ply->corner_uvs.count > 0) {
        return ply->corner_uvs.items + corner * 2;
    }
    if (attribute == MESH_COLOR && ply->face_colors != NULL) {
        return ply->face_colors + (size_t)ply->triangle_faces.items[corner / 3] * 4;
    }
    const float *values = ply->vertices.attributes[attribute];
    return values != NULL ? values + (size_t)ply->corners.items[corner] * mesh_components(attribute) : NULL;
}

// A mesh of some of the triangles, in which each corner has a vertex to itself.
static limn_id add_loose_mesh(const ply_reader *ply, const uint32_t *triangles, uint32_t count) {
    model_file *file = ply->file;
    mesh geometry = {.vertex_count = count * 3, .triangle_count = count};
    geometry.indices = memory_allocate(file->context, geometry.vertex_count, sizeof(uint32_t), file->error);
    bool ok = geometry.indices != NULL;
    for (uint32_t i = 0; ok && i < geometry.vertex_count; i++) {
        geometry.indices[i] = i;
    }
    for (mesh_attribute attribute = 0; ok && attribute < MESH_ATTRIBUTES; attribute++) {
        if (corner_value(ply, attribute, 0) == NULL) {
            continue;
        }
        const size_t components = mesh_components(attribute);
        float *values =
            memory_allocate(file->context, geometry.vertex_count, components * sizeof(float), file->error);
        geometry.attributes[attribute] = values;
        ok = values != NULL;
        for (size_t i = 0; ok && i < geometry.vertex_count; i++) {
            memcpy(values + i * components,
                   corner_value(ply, attribute, (size_t)triangles[i / 3] * 3 + i % 3),
                   components * sizeof(float));
        }
    }
    const limn_id id = ok ? scene_adopt_mesh(file->scene, &geometry, file->error) : 0;
    mesh_free(file->context, &geometry);
    return id;
}

static uint32_t texture_of(const ply_reader *ply, size_t triangle) {
    return ply->triangle_textures.count > 0 ? ply->triangle_textures.items[triangle] : 0;
}

// One mesh for each texture, by a counting sort.
static bool add_loose_meshes(const ply_reader *ply, const limn_id *materials) {
    model_file *file = ply->file;
    const size_t triangle_count = ply->corners.count / 3;
    const size_t material_count = ply->layout.texture_names.count + 1;
    uint32_t *ends = model_allocate(file, material_count, sizeof *ends);
    uint32_t *sorted = model_allocate(file, triangle_count, sizeof *sorted);
    if (ends == NULL || sorted == NULL) {
        return false;
    }
    for (size_t i = 0; i < triangle_count; i++) {
        ends[texture_of(ply, i)]++;
    }
    counts_to_starts(ends, material_count);
    for (uint32_t i = 0; i < triangle_count; i++) {
        sorted[ends[texture_of(ply, i)]++] = i;
    }
    bool ok = true;
    for (uint32_t i = 0, start = 0; ok && i < material_count; start = ends[i++]) {
        ok = ends[i] == start ||
             positions_place_mesh(file, add_loose_mesh(ply, sorted + start, ends[i] - start), materials[i],
                                  ply->origin);
    }
    return ok;
}

static bool complete_normals(ply_reader *ply) {
    mesh *whole = &ply->vertices;
    whole->triangle_count = (uint32_t)(ply->corners.count / 3);
    whole->indices = ply->corners.items;
    const bool ok = creases_complete_normals(ply->file->context, whole, NULL, ply->file->error);
    whole->indices = NULL;
    return ok;
}

bool ply_add_surface(ply_reader *ply, const limn_id *materials) {
    model_file *file = ply->file;
    if (ply->lacks_normals && !complete_normals(ply)) {
        return false;
    }
    if (ply->face_colors != NULL || ply->corner_uvs.count > 0 || ply->triangle_textures.count > 0) {
        return add_loose_meshes(ply, materials);
    }
    ply->vertices.triangle_count = (uint32_t)(ply->corners.count / 3);
    ply->vertices.indices = ply->corners.items;
    ply->corners = (index_array){0};
    return positions_place_mesh(file, scene_adopt_mesh(file->scene, &ply->vertices, file->error),
                                materials[0], ply->origin);
}
