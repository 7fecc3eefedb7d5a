// Polygons, and patches, which are polygons with normals. They gather into a mesh for each material and kind.
#include "formats/nff/reader.h"

#include "base/vector.h"
#include "geometry/mesh.h"
#include "geometry/polygon.h"

// The arrays grow as vertices arrive, so a false count costs no memory.
static bool read_vertices(nff_reader *nff, bool with_normals) {
    model_file *file = nff->file;
    const uint32_t count = nff_read_count(nff, "the number of vertices", 3, MESH_MAX_TRIANGLES);
    nff->points.count = nff->normals.count = 0;
    bool ok = count != 0;
    for (uint32_t i = 0; ok && i < count; i++) {
        limn_vec3 v;
        ok = nff_read_vector(nff, &v) && array_push(file->context, &nff->points, v, file->error);
        if (ok && with_normals) {
            ok = nff_read_vector(nff, &v) &&
                 array_push(file->context, &nff->normals, limn_vec3_normalize(v), file->error);
        }
    }
    return ok;
}

// Towards the side from which the vertices run counter-clockwise.
static limn_vec3 polygon_front(const vec3_array *points) {
    const limn_vec3 *p = points->items;
    limn_vec3 sum = {0};
    for (size_t i = 2; i < points->count; i++) {
        sum = limn_vec3_add(sum, limn_vec3_cross(limn_vec3_sub(p[i - 1], p[0]), limn_vec3_sub(p[i], p[0])));
    }
    return limn_vec3_normalize(sum);
}

// Gives the polygon's own normal to a vertex that has none. Tells whether the normals point out of its back.
static bool settle_normals(nff_reader *nff) {
    const limn_vec3 front = polygon_front(&nff->points);
    double agreement = 0;
    for (size_t i = 0; i < nff->normals.count; i++) {
        agreement += limn_vec3_dot(nff->normals.items[i], front);
    }
    for (size_t i = 0; i < nff->normals.count; i++) {
        if (limn_vec3_length(nff->normals.items[i]) == 0) {
            nff->normals.items[i] = limn_vec3_scale(front, agreement < 0 ? -1 : 1);
        }
    }
    return agreement < 0;
}

static nff_group *find_group(nff_reader *nff, bool with_normals) {
    model_file *file = nff->file;
    const uint32_t key[2] = {nff->material, with_normals};
    uint32_t *number = table_slot(file->context, &nff->group_numbers, key, sizeof key, file->error);
    if (number != NULL && *number == 0 &&
        array_push(file->context, &nff->groups, (nff_group){.material = nff->material}, file->error)) {
        *number = (uint32_t)nff->groups.count;
    }
    return number != NULL && *number != 0 ? &nff->groups.items[*number - 1] : NULL;
}

static bool read_outline(nff_reader *nff, bool with_normals) {
    limn_context *context = nff->file->context;
    limn_error *error = nff->file->error;
    if (!read_vertices(nff, with_normals)) {
        return false;
    }
    const size_t corners = (nff->points.count - 2) * 3;
    nff_group *group = find_group(nff, with_normals);
    bool ok = group != NULL && array_reserve(context, &nff->triangles, corners, error) &&
              polygon_triangulate(context, nff->points.items, (uint32_t)nff->points.count,
                                  nff->triangles.items, error);
    const bool reversed = with_normals && settle_normals(nff);
    for (size_t i = 0; ok && i < corners; i++) {
        const uint32_t vertex = nff->triangles.items[reversed ? corners - 1 - i : i];
        ok = array_push(context, &group->positions, nff->points.items[vertex], error) &&
             (!with_normals || array_push(context, &group->normals, nff->normals.items[vertex], error));
    }
    return ok;
}

bool nff_read_polygon(nff_reader *nff) {
    return read_outline(nff, false);
}

bool nff_read_patch(nff_reader *nff) {
    return read_outline(nff, true);
}

// NULL for no vectors, and when memory runs out.
static float *narrow(model_file *file, const vec3_array *vectors, limn_vec3 origin) {
    float *floats = vectors->count > 0 ? model_allocate(file, vectors->count, 3 * sizeof(float)) : NULL;
    for (size_t i = 0; floats != NULL && i < vectors->count; i++) {
        limn_vec3_store(limn_vec3_sub(vectors->items[i], origin), floats + i * 3);
    }
    return floats;
}

static bool build_mesh(model_file *file, const nff_group *group, limn_vec3 origin) {
    if (group->positions.count / 3 > MESH_MAX_TRIANGLES) {
        return fail(file->error, LIMN_ERROR_LIMIT, "a material has too many triangles");
    }
    const limn_mesh_desc desc = {.vertex_count = (uint32_t)group->positions.count,
                                 .triangle_count = (uint32_t)(group->positions.count / 3),
                                 .positions = narrow(file, &group->positions, origin),
                                 .normals = narrow(file, &group->normals, (limn_vec3){0})};
    if (desc.positions == NULL || (desc.normals == NULL && group->normals.count > 0)) {
        return false;
    }
    const limn_node_desc node = {.parent = file->parent,
                                 .transform = limn_mat4_translation(origin),
                                 .mesh = limn_scene_add_mesh(file->scene, &desc, file->error),
                                 .material = group->material};
    return node.mesh != 0 && limn_scene_add_node(file->scene, &node, file->error) != 0;
}

bool nff_build_meshes(nff_reader *nff) {
    limn_box bounds = box_empty();
    for (size_t i = 0; i < nff->groups.count; i++) {
        const vec3_array *positions = &nff->groups.items[i].positions;
        for (size_t k = 0; k < positions->count; k++) {
            bounds = box_including(bounds, positions->items[k]);
        }
    }
    bool ok = true;
    for (size_t i = 0; ok && i < nff->groups.count; i++) {
        ok = build_mesh(nff->file, &nff->groups.items[i], model_choose_origin(bounds));
    }
    return ok;
}
