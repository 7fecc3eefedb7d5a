// From a PLY file's triangles to meshes. A vertex is repeated where its triangles disagree about it: along a
// crease, or because faces have colours or UVs of their own.
#include "formats/ply/reader.h"

#include "base/hash.h"
#include "scene/scene.h"

// How many of a vertex's copies a corner is compared with. A duplicate costs only memory.
enum {
    MAX_COMPARISONS = 16
};

#define NORMAL_GIVEN UINT32_MAX

typedef struct vertex_copy {
    uint32_t source;
    uint32_t normal; // among the generated ones, counted from 1; 0 until a corner uses the vertex
    uint32_t next;   // another copy of the same source, or 0
} vertex_copy;

typedef struct crease_splitter {
    float_array normals;
    uint32_t *corner_normals;
    ARRAY(vertex_copy) copies; // the file's vertices come first
} crease_splitter;

static bool has_direction(const float *normals, size_t vertex) {
    return normals != NULL &&
           (normals[vertex * 3] != 0 || normals[vertex * 3 + 1] != 0 || normals[vertex * 3 + 2] != 0);
}

static bool generate_normals(const ply_reader *ply, crease_splitter *splitter) {
    model_file *file = ply->file;
    mesh whole = ply->vertices;
    whole.triangle_count = (uint32_t)(ply->corners.count / 3);
    whole.indices = ply->corners.items;
    splitter->corner_normals =
        memory_allocate(file->context, ply->corners.count, sizeof(uint32_t), file->error);
    uint32_t *groups = memory_allocate(file->context, whole.triangle_count, sizeof *groups, file->error);
    for (size_t i = 0; groups != NULL && i < whole.triangle_count; i++) {
        groups[i] = SMOOTH_BY_ANGLE;
    }
    const bool ok = groups != NULL && splitter->corner_normals != NULL &&
                    normals_generate(file->context, &whole, groups, &splitter->normals,
                                     splitter->corner_normals, file->error);
    memory_free(file->context, groups);
    return ok;
}

// Points `corner` at the copy of its vertex that has this normal.
static inline bool choose_copy(model_file *file, crease_splitter *splitter, uint32_t *corner,
                               uint32_t normal) {
    vertex_copy *copies = splitter->copies.items;
    const uint32_t source = *corner;
    copies[source].normal = copies[source].normal != 0 ? copies[source].normal : normal;
    for (int32_t i = 0; i < MAX_COMPARISONS && (i == 0 || *corner != 0); i++) {
        if (copies[*corner].normal == normal) {
            return true;
        }
        *corner = copies[*corner].next;
    }
    const vertex_copy added = {source, normal, copies[source].next};
    *corner = copies[source].next = (uint32_t)splitter->copies.count;
    return array_push(file->context, &splitter->copies, added, file->error);
}

static bool split_creases(ply_reader *ply, crease_splitter *splitter) {
    model_file *file = ply->file;
    const float *given = ply->vertices.attributes[MESH_NORMAL];
    if (!array_reserve(file->context, &splitter->copies, ply->vertices.vertex_count, file->error)) {
        return false;
    }
    for (uint32_t i = 0; i < ply->vertices.vertex_count; i++) {
        splitter->copies.items[splitter->copies.count++] = (vertex_copy){.source = i};
    }
    for (size_t i = 0; i < ply->corners.count; i++) {
        uint32_t *corner = &ply->corners.items[i];
        if (!choose_copy(file, splitter, corner,
                         has_direction(given, *corner) ? NORMAL_GIVEN : splitter->corner_normals[i] + 1)) {
            return false;
        }
    }
    return true;
}

// Makes an attribute long enough for the copies, and fills them in.
static bool extend_attribute(ply_reader *ply, const crease_splitter *splitter, mesh_attribute attribute) {
    float *old = ply->vertices.attributes[attribute];
    if (old == NULL ? attribute != MESH_NORMAL : splitter->copies.count == ply->vertices.vertex_count) {
        return true;
    }
    const size_t components = mesh_components(attribute);
    float *values = memory_zeroed(ply->file->context, splitter->copies.count, components * sizeof(float),
                                  ply->file->error);
    if (values == NULL) {
        return false;
    }
    for (size_t i = 0; old != NULL && i < splitter->copies.count; i++) {
        memcpy(values + i * components, old + splitter->copies.items[i].source * components,
               components * sizeof(float));
    }
    memory_free(ply->file->context, old);
    ply->vertices.attributes[attribute] = values;
    return true;
}

static bool complete_normals(ply_reader *ply) {
    crease_splitter splitter = {0};
    bool ok = generate_normals(ply, &splitter) && split_creases(ply, &splitter);
    for (mesh_attribute attribute = 0; ok && attribute < MESH_ATTRIBUTES; attribute++) {
        ok = extend_attribute(ply, &splitter, attribute);
    }
    for (size_t i = 0; ok && i < splitter.copies.count; i++) {
        const size_t normal = splitter.copies.items[i].normal;
        if (normal != 0 && normal != NORMAL_GIVEN) {
            memcpy(ply->vertices.attributes[MESH_NORMAL] + i * 3, splitter.normals.items + (normal - 1) * 3,
                   3 * sizeof(float));
        }
    }
    ply->vertices.vertex_count = (uint32_t)splitter.copies.count;
    memory_free(ply->file->context, splitter.normals.items);
    memory_free(ply->file->context, splitter.corner_normals);
    memory_free(ply->file->context, splitter.copies.items);
    return ok;
}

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
