// From faces to meshes. In OBJ a corner picks its position, UV and normal separately; in a mesh, each
// distinct combination is a vertex.
#include "formats/obj/reader.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/polygon.h"
#include "scene/scene.h"

#include <math.h>
#include <string.h>

// How many of a position's latest vertices a corner is compared with. A duplicate costs only memory.
enum {
    MAX_COMPARISONS = 16
};

typedef struct mesh_vertex {
    obj_corner corner;
    uint32_t earlier; // the previous vertex with this position, counted from 1
} mesh_vertex;

typedef struct mesh_builder {
    obj_reader *obj;
    limn_context *context;
    limn_error *error;
    limn_vec3 origin; // what the meshes' positions are relative to
    float *positions;
    uint32_t triangle_count;
    obj_corner *corners;     // three a triangle, sorted by material
    uint32_t *groups;        // for each triangle
    uint32_t *material_ends; // where each material's triangles end
    ARRAY(limn_vec3) polygon;
    ARRAY(uint32_t) polygon_triangles;
    uint32_t *latest; // for each position, its latest vertex in the current mesh, counted from 1
    ARRAY(mesh_vertex) vertices;
} mesh_builder;

// Finite, and also as a float.
static bool is_drawable(limn_vec3 point) {
    return fabs(point.x) + fabs(point.y) + fabs(point.z) < 1e37;
}

static void drop_non_finite_faces(obj_reader *obj) {
    size_t faces_kept = 0;
    size_t corners_kept = 0;
    uint32_t first_line = 0;
    const obj_corner *corners = obj->corners.items;
    for (size_t i = 0; i < obj->faces.count; i++) {
        const obj_face face = obj->faces.items[i];
        bool drawable = true;
        for (uint32_t k = 0; k < face.corner_count; k++) {
            drawable &= is_drawable(obj->positions.items[corners[k].position - 1]);
            obj->corners.items[corners_kept + k] = corners[k];
        }
        obj->faces.items[faces_kept] = face;
        faces_kept += drawable;
        corners_kept += drawable ? face.corner_count : 0;
        first_line = first_line == 0 && !drawable ? face.line : first_line;
        corners += face.corner_count;
    }
    const size_t dropped = obj->faces.count - faces_kept;
    if (dropped > 0) {
        model_warn(obj->file, "line %u: left out %zu face%s whose positions are not finite", first_line,
                   dropped, dropped == 1 ? "" : "s");
    }
    obj->faces.count = faces_kept;
    obj->corners.count = corners_kept;
}

static limn_vec3 choose_origin(const obj_reader *obj) {
    limn_box bounds = box_empty();
    for (size_t i = 0; i < obj->corners.count; i++) {
        const limn_vec3 p = obj->positions.items[obj->corners.items[i].position - 1];
        if (p.x < bounds.min.x || p.y < bounds.min.y || p.z < bounds.min.z || p.x > bounds.max.x ||
            p.y > bounds.max.y || p.z > bounds.max.z) {
            bounds = box_including(bounds, p);
        }
    }
    return model_choose_origin(bounds);
}

static void narrow_positions(mesh_builder *builder) {
    builder->origin = choose_origin(builder->obj);
    for (size_t i = 0; i < builder->obj->positions.count; i++) {
        const limn_vec3 point = builder->obj->positions.items[i];
        const limn_vec3 p = is_drawable(point) ? limn_vec3_sub(point, builder->origin) : (limn_vec3){0};
        limn_vec3_store(p, builder->positions + i * 3);
    }
}

static bool triangulate_face(mesh_builder *builder, const obj_corner *corners, uint32_t count,
                             obj_corner *out) {
    if (count <= 3) {
        memcpy(out, corners, 3 * sizeof *out);
        return true;
    }
    if (!array_reserve(builder->context, &builder->polygon, count, builder->error) ||
        !array_reserve(builder->context, &builder->polygon_triangles, (size_t)count * 3, builder->error)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        builder->polygon.items[i] = builder->obj->positions.items[corners[i].position - 1];
    }
    uint32_t *triangles = builder->polygon_triangles.items;
    if (!polygon_triangulate(builder->context, builder->polygon.items, count, triangles, builder->error)) {
        return false;
    }
    for (uint32_t i = 0; i < (count - 2) * 3; i++) {
        out[i] = corners[triangles[i]];
    }
    return true;
}

// A counting sort by material, which keeps the file's order within each.
static bool triangulate_faces(mesh_builder *builder) {
    const obj_reader *obj = builder->obj;
    for (size_t i = 0; i < obj->faces.count; i++) {
        builder->material_ends[obj->faces.items[i].material] += obj->faces.items[i].corner_count - 2;
    }
    counts_to_starts(builder->material_ends, obj->materials.count + 1);
    const obj_corner *corners = obj->corners.items;
    for (size_t i = 0; i < obj->faces.count; i++) {
        const obj_face *face = &obj->faces.items[i];
        uint32_t *next = &builder->material_ends[face->material];
        if (!triangulate_face(builder, corners, face->corner_count, builder->corners + (size_t)*next * 3)) {
            return false;
        }
        for (uint32_t k = 2; k < face->corner_count; k++) {
            builder->groups[(*next)++] = face->smoothing_group;
        }
        corners += face->corner_count;
    }
    return true;
}

static bool lacks_normal(const obj_reader *obj, obj_corner corner) {
    const float *n = corner.normal != 0 ? obj->normals.items + (size_t)(corner.normal - 1) * 3 : NULL;
    return n == NULL || (n[0] == 0 && n[1] == 0 && n[2] == 0);
}

// Works on the whole file, so that a surface stays smooth where its material changes.
static bool complete_normals(mesh_builder *builder) {
    obj_reader *obj = builder->obj;
    const size_t count = (size_t)builder->triangle_count * 3;
    size_t first_lacking = 0;
    while (first_lacking < count && !lacks_normal(obj, builder->corners[first_lacking])) {
        first_lacking++;
    }
    if (first_lacking == count) {
        return true;
    }
    uint32_t *indices = memory_allocate(builder->context, count, 2 * sizeof *indices, builder->error);
    if (indices == NULL) {
        return false;
    }
    uint32_t *generated = indices + count;
    for (size_t i = 0; i < count; i++) {
        indices[i] = builder->corners[i].position - 1;
    }
    const mesh whole = {
        (uint32_t)obj->positions.count, builder->triangle_count, indices, {builder->positions}, 0, 0};
    const bool ok =
        normals_generate(builder->context, &whole, builder->groups, &obj->normals, generated, builder->error);
    for (size_t i = first_lacking; ok && i < count; i++) {
        if (lacks_normal(obj, builder->corners[i])) {
            builder->corners[i].normal = generated[i] + 1;
        }
    }
    memory_free(builder->context, indices);
    return ok;
}

static bool find_vertex(mesh_builder *builder, obj_corner corner, uint32_t *index) {
    uint32_t *latest = &builder->latest[corner.position - 1];
    uint32_t number = *latest;
    for (int32_t i = 0; i < MAX_COMPARISONS && number != 0 && builder->vertices.count > 0; i++) {
        const mesh_vertex *vertex = &builder->vertices.items[number - 1];
        if (vertex->corner.uv == corner.uv && vertex->corner.normal == corner.normal) {
            *index = number - 1;
            return true;
        }
        number = vertex->earlier;
    }
    const mesh_vertex added = {corner, *latest};
    *index = (uint32_t)builder->vertices.count;
    *latest = *index + 1;
    return array_push(builder->context, &builder->vertices, added, builder->error);
}

// NULL where the corner has no such value.
static const void *corner_value(const mesh_builder *builder, obj_corner corner, mesh_attribute attribute) {
    const obj_reader *obj = builder->obj;
    switch (attribute) {
    case MESH_POSITION:
        return builder->positions + (size_t)(corner.position - 1) * 3;
    case MESH_NORMAL:
        return obj->normals.items + (size_t)(corner.normal - 1) * 3;
    case MESH_COLOR:
        return corner.position <= obj->colors.count ? &obj->colors.items[corner.position - 1] : NULL;
    case MESH_UV0:
        return corner.uv != 0 ? obj->uvs.items + (size_t)(corner.uv - 1) * 2 : NULL;
    default:
        return NULL;
    }
}

// The mesh gets the attribute if any of its vertices has it.
static bool gather_attribute(const mesh_builder *builder, mesh_attribute attribute, mesh *geometry) {
    static const float fallbacks[MESH_ATTRIBUTES][4] = {[MESH_COLOR] = {1, 1, 1, 1}, [MESH_UV0] = {0, 1}};
    const mesh_vertex *vertices = builder->vertices.items;
    bool present = false;
    for (uint32_t i = 0; !present && i < geometry->vertex_count; i++) {
        present = corner_value(builder, vertices[i].corner, attribute) != NULL;
    }
    if (!present) {
        return true;
    }
    const size_t components = mesh_components(attribute);
    float *values =
        memory_allocate(builder->context, geometry->vertex_count, components * sizeof(float), builder->error);
    for (uint32_t i = 0; values != NULL && i < geometry->vertex_count; i++) {
        const void *value = corner_value(builder, vertices[i].corner, attribute);
        memcpy(values + i * components, value != NULL ? value : fallbacks[attribute],
               components * sizeof(float));
    }
    geometry->attributes[attribute] = values;
    return values != NULL;
}

static limn_id add_mesh(mesh_builder *builder, const obj_corner *corners, uint32_t triangle_count) {
    mesh geometry = {.triangle_count = triangle_count};
    geometry.indices =
        memory_allocate(builder->context, triangle_count, 3 * sizeof(uint32_t), builder->error);
    bool ok = geometry.indices != NULL;
    for (uint32_t i = 0; ok && i < triangle_count * 3; i++) {
        ok = find_vertex(builder, corners[i], &geometry.indices[i]);
    }
    geometry.vertex_count = (uint32_t)builder->vertices.count;
    for (mesh_attribute attribute = 0; ok && attribute < MESH_ATTRIBUTES; attribute++) {
        ok = gather_attribute(builder, attribute, &geometry);
    }
    while (builder->vertices.count > 0) {
        builder->latest[builder->vertices.items[--builder->vertices.count].corner.position - 1] = 0;
    }
    const limn_id id = ok ? scene_adopt_mesh(builder->obj->file->scene, &geometry, builder->error) : 0;
    mesh_free(builder->context, &geometry);
    return id;
}

static bool add_nodes(mesh_builder *builder) {
    const obj_reader *obj = builder->obj;
    for (uint32_t i = 0, start = 0; i <= obj->materials.count; start = builder->material_ends[i++]) {
        if (builder->material_ends[i] == start) {
            continue;
        }
        const limn_node_desc node = {
            .name = i > 0 ? obj->materials.items[i - 1].text : NULL,
            .parent = obj->file->parent,
            .transform = limn_mat4_translation(builder->origin),
            .mesh =
                add_mesh(builder, builder->corners + (size_t)start * 3, builder->material_ends[i] - start),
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
    drop_non_finite_faces(obj);
    const uint32_t triangle_count = (uint32_t)(obj->corners.count - 2 * obj->faces.count);
    mesh_builder builder = {
        .obj = obj,
        .context = file->context,
        .error = file->error,
        .triangle_count = triangle_count,
        .positions = model_allocate(file, obj->positions.count, 3 * sizeof(float)),
        .corners = model_allocate(file, triangle_count, 3 * sizeof(obj_corner)),
        .groups = model_allocate(file, triangle_count, sizeof(uint32_t)),
        .material_ends = model_allocate(file, obj->materials.count + 1, sizeof(uint32_t)),
        .latest = model_allocate(file, obj->positions.count, sizeof(uint32_t)),
    };
    if (builder.positions == NULL || builder.corners == NULL || builder.groups == NULL ||
        builder.material_ends == NULL || builder.latest == NULL) {
        return false;
    }
    narrow_positions(&builder);
    const bool ok = triangulate_faces(&builder) && complete_normals(&builder) && add_nodes(&builder);
    memory_free(file->context, builder.polygon.items);
    memory_free(file->context, builder.polygon_triangles.items);
    memory_free(file->context, builder.vertices.items);
    return ok;
}
