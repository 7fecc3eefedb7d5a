// From elements to meshes. In OBJ a corner picks its position, UV and normal separately; in a mesh, each
// distinct combination is a vertex.
#include "formats/obj/reader.h"

#include "base/numbers.h"
#include "geometry/cloud.h"
#include "scene/scene.h"

#include <string.h>

// How many of a position's latest vertices a corner is compared with. A duplicate costs only memory.
enum {
    MAX_COMPARISONS = 16
};

typedef struct mesh_vertex {
    uint32_t indices[OBJ_LISTS];
    uint32_t earlier; // the previous vertex with this position, counted from 1
} mesh_vertex;

typedef struct mesh_builder {
    obj_reader *obj;
    limn_context *context;
    limn_error *error;
    uint32_t *latest; // for each position, its latest vertex in the current mesh, counted from 1
    ARRAY(mesh_vertex) vertices;
} mesh_builder;

static bool is_normal(const obj_reader *obj, uint32_t index) {
    const float *n = index != OBJ_ABSENT ? obj->normals.items + (size_t)index * 3 : NULL;
    return n != NULL && (n[0] != 0 || n[1] != 0 || n[2] != 0);
}

static bool has_all_normals(const obj_reader *obj, obj_shape shape) {
    const uint32_t *indices = obj->elements[shape].indices[OBJ_VN];
    const size_t count = (size_t)obj->elements[shape].count * obj_shape_corners(shape);
    size_t i = 0;
    while (indices != NULL && i < count && is_normal(obj, indices[i])) {
        i++;
    }
    return i == count;
}

// Works on the whole file, so that a surface stays smooth where its material changes.
static bool compute_normals(obj_reader *obj) {
    model_file *file = obj->file;
    obj_elements *triangles = &obj->elements[OBJ_TRIANGLES];
    const uint32_t *given = triangles->indices[OBJ_VN];
    const mesh whole = {.vertex_count = (uint32_t)obj->counts[OBJ_V],
                        .triangle_count = triangles->count,
                        .indices = triangles->indices[OBJ_V],
                        .attributes = {obj->positions}};
    uint32_t *indices = memory_allocate(file->context, triangles->count, 3 * sizeof *indices, file->error);
    const bool ok = indices != NULL && normals_generate(file->context, &whole, obj->smoothing_groups,
                                                        &obj->normals, indices, file->error);
    for (size_t i = 0; ok && given != NULL && i < (size_t)triangles->count * 3; i++) {
        indices[i] = is_normal(obj, given[i]) ? given[i] : indices[i];
    }
    memory_free(file->context, given);
    triangles->indices[OBJ_VN] = indices;
    return ok;
}

// Lines and points have no normals to compute, so they keep the file's only if none is missing.
static bool complete_normals(obj_reader *obj) {
    for (obj_shape shape = OBJ_LINES; shape < OBJ_SHAPES; shape++) {
        if (!has_all_normals(obj, shape)) {
            memory_free(obj->file->context, obj->elements[shape].indices[OBJ_VN]);
            obj->elements[shape].indices[OBJ_VN] = NULL;
        }
    }
    return has_all_normals(obj, OBJ_TRIANGLES) || compute_normals(obj);
}

// Counts from 1, and gives 0 if the mesh has no such vertex yet.
static inline uint32_t find_vertex(const mesh_vertex *vertices, const mesh_vertex *wanted) {
    uint32_t number = wanted->earlier;
    for (int32_t i = 0; i < MAX_COMPARISONS && number != 0; i++) {
        const mesh_vertex *vertex = &vertices[number - 1];
        if (vertex->indices[OBJ_VT] == wanted->indices[OBJ_VT] &&
            vertex->indices[OBJ_VN] == wanted->indices[OBJ_VN]) {
            return number;
        }
        number = vertex->earlier;
    }
    return 0;
}

static bool index_corners(mesh_builder *builder, const obj_elements *elements, size_t first, size_t count,
                          uint32_t *out) {
    const uint32_t *positions = elements->indices[OBJ_V];
    const uint32_t *uvs = elements->indices[OBJ_VT];
    const uint32_t *normals = elements->indices[OBJ_VN];
    for (size_t i = first; i < first + count; i++) {
        uint32_t *latest = &builder->latest[positions[i]];
        const mesh_vertex vertex = {
            {positions[i], uvs != NULL ? uvs[i] : OBJ_ABSENT, normals != NULL ? normals[i] : OBJ_ABSENT},
            *latest};
        uint32_t number = find_vertex(builder->vertices.items, &vertex);
        if (number == 0) {
            if (!array_push(builder->context, &builder->vertices, vertex, builder->error)) {
                return false;
            }
            number = *latest = (uint32_t)builder->vertices.count;
        }
        out[i - first] = number - 1;
    }
    return true;
}

// The mesh gets the attribute if any of its vertices has it.
static bool gather_attribute(const mesh_builder *builder, mesh_attribute attribute, const float *source,
                             obj_keyword list, mesh *geometry) {
    static const float absent_uv[4] = {0, 1};
    const mesh_vertex *vertices = builder->vertices.items;
    bool present = false;
    for (uint32_t i = 0; source != NULL && !present && i < geometry->vertex_count; i++) {
        present = vertices[i].indices[list] != OBJ_ABSENT;
    }
    if (!present) {
        return true;
    }
    const size_t components = mesh_components(attribute);
    float *values =
        memory_allocate(builder->context, geometry->vertex_count, components * sizeof(float), builder->error);
    for (uint32_t i = 0; values != NULL && i < geometry->vertex_count; i++) {
        const uint32_t index = vertices[i].indices[list];
        const float *value = index != OBJ_ABSENT ? source + index * components : absent_uv;
        for (size_t k = 0; k < components; k++) {
            values[i * components + k] = value[k];
        }
    }
    geometry->attributes[attribute] = values;
    return values != NULL;
}

static limn_id add_mesh(mesh_builder *builder, obj_shape shape, uint32_t first, uint32_t count) {
    const obj_reader *obj = builder->obj;
    const size_t each = obj_shape_corners(shape);
    mesh geometry = {.triangle_count = shape == OBJ_TRIANGLES ? count : 0,
                     .line_count = shape == OBJ_LINES ? count : 0,
                     .point_count = shape == OBJ_POINTS ? count : 0};
    geometry.indices = memory_allocate(builder->context, count, each * sizeof(uint32_t), builder->error);
    bool ok = geometry.indices != NULL &&
              index_corners(builder, &obj->elements[shape], first * each, count * each, geometry.indices);
    geometry.vertex_count = (uint32_t)builder->vertices.count;
    ok = ok && gather_attribute(builder, MESH_POSITION, obj->positions, OBJ_V, &geometry) &&
         gather_attribute(builder, MESH_COLOR, (const float *)obj->colors, OBJ_V, &geometry) &&
         gather_attribute(builder, MESH_UV0, obj->uvs, OBJ_VT, &geometry) &&
         gather_attribute(builder, MESH_NORMAL, obj->normals.items, OBJ_VN, &geometry) &&
         cloud_estimate_normals(builder->context, &geometry, builder->error);
    while (builder->vertices.count > 0) {
        builder->latest[builder->vertices.items[--builder->vertices.count].indices[OBJ_V]] = 0;
    }
    const limn_id id = ok ? scene_adopt_mesh(obj->file->scene, &geometry, builder->error) : 0;
    mesh_free(builder->context, &geometry);
    return id;
}

static bool add_nodes(mesh_builder *builder, obj_shape shape) {
    const obj_reader *obj = builder->obj;
    const uint32_t *ends = obj->elements[shape].material_ends;
    for (uint32_t i = 0, start = 0; i <= obj->materials.count; start = ends[i++]) {
        if (ends[i] == start) {
            continue;
        }
        if (obj->material_ids[i] == 0 && obj->colors != NULL) { // the default grey would darken them
            const limn_material white = limn_material_default(LIMN_METALLIC_ROUGHNESS);
            obj->material_ids[i] = limn_scene_add_material(obj->file->scene, &white, builder->error);
            if (obj->material_ids[i] == 0) {
                return false;
            }
        }
        const limn_node_desc node = {
            .name = i > 0 ? obj->materials.items[i - 1].text : NULL,
            .parent = obj->file->parent,
            .transform = limn_mat4_translation(obj->origin),
            .mesh = add_mesh(builder, shape, start, ends[i] - start),
            .material = obj->material_ids[i],
        };
        if (node.mesh == 0 || limn_scene_add_node(obj->file->scene, &node, builder->error) == 0) {
            return false;
        }
    }
    return true;
}

bool obj_build_meshes(obj_reader *obj) {
    model_file *file = obj->file;
    if (!complete_normals(obj)) {
        return false;
    }
    mesh_builder builder = {obj, file->context, file->error,
                            .latest = model_allocate(file, obj->counts[OBJ_V], sizeof(uint32_t))};
    // Seams add a few vertices to the positions.
    builder.vertices.capacity = obj->counts[OBJ_V] / 4 * 5;
    builder.vertices.items =
        memory_allocate(file->context, builder.vertices.capacity, sizeof(mesh_vertex), file->error);
    bool ok = builder.latest != NULL && builder.vertices.items != NULL;
    for (obj_shape shape = 0; ok && shape < OBJ_SHAPES; shape++) {
        ok = add_nodes(&builder, shape);
    }
    memory_free(file->context, builder.vertices.items);
    return ok;
}
