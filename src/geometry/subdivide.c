// Longest-edge bisection. Whether an edge is halved, and where, depends on its two ends alone. So the
// triangles on both sides agree, even across a seam where they share no vertex, and no crack opens.
#include "geometry/displace.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/vector.h"
#include "geometry/normals.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct subdivision {
    limn_context *context;
    limn_error *error;
    uint32_t given_vertices;
    float_array positions;
    ARRAY(uint32_t) indices;
    split_list *splits;
    uint32_t *slots; // a hash table of the splits, counted from 1
    size_t slot_count;
} subdivision;

static uint32_t *find_slot(const subdivision *work, split_edge edge) {
    size_t at = hash_bytes(&edge, sizeof edge) % work->slot_count;
    while (work->slots[at] != 0 &&
           memcmp(&work->splits->items[work->slots[at] - 1], &edge, sizeof edge) != 0) {
        at = (at + 1) % work->slot_count;
    }
    return &work->slots[at];
}

static bool grow_slots(subdivision *work) {
    memory_free(work->context, work->slots);
    work->slot_count = MAX(work->slot_count * 4, 1024);
    work->slots = memory_zeroed(work->context, work->slot_count, sizeof *work->slots, work->error);
    for (size_t i = 0; work->slots != NULL && i < work->splits->count; i++) {
        *find_slot(work, work->splits->items[i]) = (uint32_t)i + 1;
    }
    return work->slots != NULL;
}

static bool find_middle(subdivision *work, uint32_t a, uint32_t b, uint32_t *middle) {
    if (work->splits->count * 2 >= work->slot_count && !grow_slots(work)) {
        return false;
    }
    const split_edge edge = {{MIN(a, b), MAX(a, b)}};
    uint32_t *slot = find_slot(work, edge);
    if (*slot == 0) {
        float_array *positions = &work->positions;
        if (!array_reserve(work->context, positions, positions->count + 3, work->error) ||
            !array_push(work->context, work->splits, edge, work->error)) {
            return false;
        }
        for (size_t axis = 0; axis < 3; axis++) {
            positions->items[positions->count++] =
                positions->items[(size_t)a * 3 + axis] / 2 + positions->items[(size_t)b * 3 + axis] / 2;
        }
        *slot = (uint32_t)work->splits->count;
    }
    *middle = work->given_vertices + *slot - 1;
    return true;
}

// The corner at which the longest edge starts, or -1 if that is short enough.
static int32_t find_long_edge(const subdivision *work, const uint32_t *corners, double longest) {
    int32_t found = -1;
    double most = longest * longest;
    for (int32_t k = 0; k < 3; k++) {
        const limn_vec3 edge =
            limn_vec3_sub(limn_vec3_load(work->positions.items + (size_t)corners[k] * 3),
                          limn_vec3_load(work->positions.items + (size_t)corners[(k + 1) % 3] * 3));
        if (limn_vec3_dot(edge, edge) > most) {
            most = limn_vec3_dot(edge, edge);
            found = k;
        }
    }
    return found;
}

// One half takes the triangle's place, and the other waits its turn at the end.
static bool halve_triangles(subdivision *work, double longest) {
    for (size_t first = 0; first < work->indices.count;) {
        if (!array_reserve(work->context, &work->indices, work->indices.count + 3, work->error)) {
            return false;
        }
        uint32_t *corners = work->indices.items + first;
        const int32_t start = find_long_edge(work, corners, longest);
        if (start < 0) {
            first += 3;
            continue;
        }
        uint32_t *other = memcpy(work->indices.items + work->indices.count, corners, 3 * sizeof *corners);
        work->indices.count += 3;
        if (!find_middle(work, corners[start], corners[(start + 1) % 3], &other[start])) {
            return false;
        }
        corners[(start + 1) % 3] = other[start];
    }
    return true;
}

// Floats have too few places between the ends of a shorter edge, so halving might never end.
static double shortest_halved(const mesh *geometry) {
    float farthest = 0;
    for (size_t i = 0; i < mesh_index_count(geometry) * (size_t)3; i++) {
        const float *corner = geometry->attributes[MESH_POSITION] + (size_t)geometry->indices[i / 3] * 3;
        farthest = MAX(fabsf(corner[i % 3]), farthest);
    }
    return 16.0 * FLT_EPSILON * MAX(farthest, FLT_MIN);
}

// The same halving on the squares of a triangle's sides, in units of the longest edge. It stops once `count`
// is past `most`.
// NOLINTNEXTLINE(misc-no-recursion): the sides shrink with each call
static uint64_t count_halves(double a, double b, double c, uint64_t count, uint64_t most) {
    for (;;) {
        const double longest = MAX(a, MAX(b, c));
        if (!(longest > 1) || count > most) {
            return count + 1;
        }
        const double shortest = MIN(a, MIN(b, c));
        const double middle = MAX(MIN(a, b), MIN(MAX(a, b), c));
        const double median = (middle + shortest) / 2 - longest / 4; // by Apollonius's theorem
        a = longest / 4;
        b = median;
        c = middle;
        count = count_halves(a, median, shortest, count, most);
    }
}

uint64_t mesh_count_subdivided(const mesh *geometry, const limn_mat4 *transform, double longest,
                               uint64_t most) {
    limn_vec3 rows[3]; // into units of the longest edge
    for (size_t k = 0; k < 3; k++) {
        const double *row = transform->m[k];
        rows[k] = (limn_vec3){row[0] / longest, row[1] / longest, row[2] / longest};
    }
    uint64_t count = 0;
    for (size_t first = 0; first < (size_t)geometry->triangle_count * 3 && count <= most; first += 3) {
        limn_vec3 corners[3];
        double squares[3];
        for (size_t k = 0; k < 3; k++) {
            corners[k] = limn_vec3_load(geometry->attributes[MESH_POSITION] +
                                        (size_t)geometry->indices[first + k] * 3);
        }
        for (size_t k = 0; k < 3; k++) {
            const limn_vec3 given = limn_vec3_sub(corners[(k + 1) % 3], corners[k]);
            const limn_vec3 side = {limn_vec3_dot(rows[0], given), limn_vec3_dot(rows[1], given),
                                    limn_vec3_dot(rows[2], given)};
            squares[k] = limn_vec3_dot(side, side);
        }
        const bool is_too_long = squares[0] + squares[1] + squares[2] > 3.0 * (double)most * (double)most + 3;
        count = is_too_long ? most + 1 : count_halves(squares[0], squares[1], squares[2], count, most);
    }
    return count;
}

void splits_interpolate(const split_list *splits, const float *values, size_t count, size_t width,
                        float *out) {
    memcpy(out, values, count * width * sizeof *out);
    for (size_t i = 0; i < splits->count; i++) {
        const uint32_t *ends = splits->items[i].ends;
        for (size_t k = 0; k < width; k++) {
            out[(count + i) * width + k] = out[ends[0] * width + k] / 2 + out[ends[1] * width + k] / 2;
        }
    }
}

bool mesh_subdivide(limn_context *context, mesh *geometry, double longest, split_list *splits,
                    limn_error *error) {
    const size_t count = geometry->vertex_count;
    const size_t index_count = mesh_index_count(geometry);
    subdivision work = {context,
                        error,
                        geometry->vertex_count,
                        .positions = {geometry->attributes[MESH_POSITION], count * 3, count * 3},
                        .indices = {geometry->indices, index_count, index_count},
                        .splits = splits};
    bool ok = halve_triangles(&work, fmax(longest, shortest_halved(geometry)));
    memory_free(context, work.slots);
    geometry->attributes[MESH_POSITION] = work.positions.items;
    geometry->indices = work.indices.items;
    geometry->vertex_count = (uint32_t)(work.positions.count / 3);
    geometry->triangle_count = (uint32_t)(work.indices.count / 3);
    for (mesh_attribute attribute = MESH_NORMAL; ok && attribute < MESH_ATTRIBUTES; attribute++) {
        const float *given = geometry->attributes[attribute];
        if (given != NULL) {
            const size_t width = mesh_components(attribute);
            float *values = memory_allocate(context, geometry->vertex_count, width * sizeof *values, error);
            ok = values != NULL;
            if (ok) {
                splits_interpolate(splits, given, count, width, values);
            }
            memory_free(context, given);
            geometry->attributes[attribute] = values;
        }
    }
    return ok;
}
