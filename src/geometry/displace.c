// Displacement. Vertices in one place move as one, so seams and creases stay closed.
#include "geometry/form.h"

#include <stdlib.h>
#include <string.h>

typedef struct placed_vertex {
    float position[3];
    uint32_t index;
} placed_vertex;

// Any total order brings equal positions together.
static int compare_places(const void *left, const void *right) {
    const placed_vertex *a = left;
    const placed_vertex *b = right;
    for (int32_t axis = 0; axis < 3; axis++) {
        if (a->position[axis] != b->position[axis]) {
            return a->position[axis] < b->position[axis] ? -1 : 1;
        }
    }
    return (a->index > b->index) - (a->index < b->index);
}

// Where the run of vertices in the place of sorted[first] ends.
static size_t place_end(const placed_vertex *sorted, size_t count, size_t first) {
    size_t end = first + 1;
    while (end < count && point_distance(limn_vec3_load(sorted[first].position),
                                         limn_vec3_load(sorted[end].position)) == 0) {
        end++;
    }
    return end;
}

static void share_normals(float *normals, const placed_vertex *sorted, size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = place_end(sorted, count, first);
        limn_vec3 sum = {0};
        for (size_t i = first; i < end; i++) {
            sum = limn_vec3_add(sum, limn_vec3_load(normals + 3 * (size_t)sorted[i].index));
        }
        for (size_t i = first; i < end; i++) {
            limn_vec3_store(limn_vec3_normalize(sum), normals + 3 * (size_t)sorted[i].index);
        }
    }
}

static void move_vertices(form_builder *builder, const limn_terrain *map, const placed_vertex *sorted,
                          size_t count) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = place_end(sorted, count, first);
        double sum = 0;
        for (size_t i = first; i < end; i++) {
            const float *uv = builder->uvs.items + 2 * (size_t)sorted[i].index;
            sum += limn_terrain_height(map, (uv[0] - 0.5) * map->size.x, (uv[1] - 0.5) * map->size.z);
        }
        for (size_t i = first; i < end; i++) {
            const size_t at = 3 * (size_t)sorted[i].index;
            const limn_vec3 offset =
                limn_vec3_scale(limn_vec3_load(builder->normals.items + at), sum / (double)(end - first));
            limn_vec3_store(limn_vec3_add(limn_vec3_load(sorted[i].position), offset),
                            builder->positions.items + at);
        }
    }
}

// Each vertex gets the sum over its triangles, in which a larger one counts for more.
static void sum_face_normals(form_builder *builder) {
    memset(builder->normals.items, 0, builder->normals.count * sizeof(float));
    for (size_t i = 0; i < builder->indices.count; i += 3) {
        limn_vec3 corners[3];
        for (size_t k = 0; k < 3; k++) {
            corners[k] = limn_vec3_scale(
                limn_vec3_load(builder->positions.items + 3 * (size_t)builder->indices.items[i + k]),
                1 / builder->diagonal);
        }
        const limn_vec3 face =
            limn_vec3_cross(limn_vec3_sub(corners[1], corners[0]), limn_vec3_sub(corners[2], corners[0]));
        for (size_t k = 0; k < 3; k++) {
            float *normal = builder->normals.items + 3 * (size_t)builder->indices.items[i + k];
            limn_vec3_store(limn_vec3_add(limn_vec3_load(normal), face), normal);
        }
    }
}

bool form_displace(form_builder *builder, const limn_terrain *map) {
    const uint32_t count = builder_vertex_count(builder);
    placed_vertex *sorted = terrain_check(map, builder->error)
                                ? memory_allocate(builder->context, count, sizeof *sorted, builder->error)
                                : NULL;
    if (sorted == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        memcpy(sorted[i].position, builder->positions.items + 3 * (size_t)i, sizeof sorted[i].position);
        sorted[i].index = i;
    }
    qsort(sorted, count, sizeof *sorted, compare_places);
    share_normals(builder->normals.items, sorted, count);
    move_vertices(builder, map, sorted, count);
    sum_face_normals(builder);
    share_normals(builder->normals.items, sorted, count);
    memory_free(builder->context, sorted);
    return true;
}
