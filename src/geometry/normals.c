// A corner's normal is the mean of the faces that it blends with, each weighted by its angle there, so that
// it does not matter how a face was cut into triangles (Thürmer and Wüthrich, 1998).
#include "geometry/normals.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/pool.h"

#include <math.h>
#include <string.h>

static const float COS_CREASE = 0.76604444F;      // 40 degrees
static const float COS_HALF_CREASE = 0.93969262F; // 20 degrees

// Where very many faces meet at a crease, each looks at only this many before and after it.
enum {
    NEIGHBOURS = 64
};

enum {
    BLOCK_SIZE = 1 << 14, // the triangles or vertices of one job
    BATCH_SIZE = 64,
};

typedef struct direction {
    float x, y, z;
} direction;

typedef struct face {
    direction normal; // zero for a triangle without area
    float angles[3];
} face;

typedef struct vertex_block {
    float_array normals;
    size_t first; // where they go among all the floats
} vertex_block;

typedef struct smoother {
    limn_context *context;
    const mesh *geometry;
    const uint32_t *groups;
    face *faces;
    uint32_t *twins;   // for each vertex, the first one at the same point
    uint32_t *corners; // sorted by the vertex where they meet
    uint32_t *ends;    // for each vertex, where its corners end
    vertex_block *blocks;
    float_array *normals;
    uint32_t *corner_normals;
} smoother;

static float dot(direction a, direction b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

// In double, so that neither a tiny model nor a huge one overflows when squared.
static inline direction unit(double x, double y, double z) {
    const double length = sqrt(x * x + y * y + z * z);
    const double scale = length > 0 ? 1 / length : 0;
    return (direction){(float)(x * scale), (float)(y * scale), (float)(z * scale)};
}

// Abramowitz and Stegun 4.4.45: within 0.0001, which is plenty for a weight.
static inline float rough_acos(float cosine) {
    const float x = MIN(fabsf(cosine), 1.0F);
    const float angle = sqrtf(1 - x) * (1.5707288F + x * (-0.2121144F + x * (0.0742610F - x * 0.0187293F)));
    return cosine < 0 ? (float)LIMN_PI - angle : angle;
}

// Each step runs over a batch of triangles, so that no square root waits for the one before.
static void measure_faces(const float *positions, const uint32_t *vertices, size_t count, face *faces) {
    direction along[BATCH_SIZE][3];
    for (size_t k = 0; k < count; k++, vertices += 3) {
        limn_vec3 edges[3];
#pragma GCC unroll 3
        for (int32_t i = 0; i < 3; i++) {
            const float *from = positions + (size_t)vertices[i] * 3;
            const float *to = positions + (size_t)vertices[(i + 1) % 3] * 3;
            edges[i] = (limn_vec3){(double)to[0] - from[0], (double)to[1] - from[1], (double)to[2] - from[2]};
            along[k][i] = unit(edges[i].x, edges[i].y, edges[i].z);
        }
        const limn_vec3 a = edges[0];
        const limn_vec3 b = edges[1];
        faces[k].normal = unit(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
    }
    for (size_t k = 0; k < count; k++) {
#pragma GCC unroll 3
        for (int32_t i = 0; i < 3; i++) {
            // The tip of a needle must still count for something.
            faces[k].angles[i] = rough_acos(-dot(along[k][i], along[k][(i + 2) % 3])) + 1e-6F;
        }
    }
}

static uint32_t hash_point(const float *p) {
    const float key[3] = {p[0] + 0.0F, p[1] + 0.0F, p[2] + 0.0F}; // makes -0 into 0
    uint8_t key_bytes[sizeof key];
    return (uint32_t)hash_bytes(memcpy(key_bytes, key, sizeof key), sizeof key);
}

// A slot holds vertex + 1 in the bits of `mask`, and in the others its hash, which spares most comparisons.
static uint32_t first_at_point(uint32_t *slots, uint32_t mask, const float *positions, uint32_t vertex,
                               uint32_t hash) {
    const float *p = positions + (size_t)vertex * 3;
    uint32_t slot = hash & mask;
    for (; slots[slot] != 0; slot = (slot + 1) & mask) {
        const uint32_t other = (slots[slot] & mask) - 1;
        const float *q = positions + (size_t)other * 3;
        if (((slots[slot] ^ hash) & ~mask) == 0 && p[0] == q[0] && p[1] == q[1] && p[2] == q[2]) {
            return other;
        }
    }
    slots[slot] = (hash & ~mask) | (vertex + 1);
    return vertex;
}

// Files repeat vertices along seams, where the surface is smooth all the same.
static bool find_twins(const smoother *work, limn_error *error) {
    const float *positions = work->geometry->attributes[MESH_POSITION];
    const uint32_t count = work->geometry->vertex_count;
    uint32_t mask = 1;
    while (mask / 2 < count && mask < UINT32_MAX) {
        mask = mask * 2 + 1;
    }
    uint32_t *slots = memory_zeroed(work->context, (size_t)mask + 1, sizeof *slots, error);
    // With the hashes known, a slot can be on its way into the cache before its turn comes.
    uint32_t *hashes = work->twins;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        hashes[vertex] = hash_point(positions + (size_t)vertex * 3);
    }
    for (uint32_t vertex = 0; slots != NULL && vertex < count; vertex++) {
        __builtin_prefetch(&slots[hashes[MIN(vertex + 16, count - 1)] & mask]);
        work->twins[vertex] = first_at_point(slots, mask, positions, vertex, hashes[vertex]);
    }
    memory_free(work->context, slots);
    return slots != NULL;
}

static uint32_t meeting_vertex(const smoother *work, uint32_t corner) {
    const uint32_t vertex = work->geometry->indices[corner];
    return work->groups[corner / 3] == SMOOTH_BY_ANGLE ? work->twins[vertex] : vertex;
}

// A counting sort, which keeps each vertex's corners in the order of their triangles.
static void sort_corners(const smoother *work) {
    const uint32_t corner_count = work->geometry->triangle_count * 3;
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        work->ends[meeting_vertex(work, corner)]++;
    }
    counts_to_starts(work->ends, work->geometry->vertex_count);
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        work->corners[work->ends[meeting_vertex(work, corner)]++] = corner;
    }
}

// Whether the face at `corner` is in the group, and for SMOOTH_BY_ANGLE also close enough to `normal`.
static inline bool blends(const smoother *work, uint32_t corner, uint32_t group, direction normal,
                          float cosine) {
    return group != SMOOTH_NEVER && work->groups[corner / 3] == group &&
           (group != SMOOTH_BY_ANGLE || dot(work->faces[corner / 3].normal, normal) >= cosine);
}

static direction mean_normal(const smoother *work, const uint32_t *corners, uint32_t count, uint32_t own,
                             float cosine) {
    const direction own_normal = work->faces[own / 3].normal;
    direction sum = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (blends(work, corners[i], work->groups[own / 3], own_normal, cosine)) {
            const face *other = &work->faces[corners[i] / 3];
            const float weight = other->angles[corners[i] % 3];
            sum = (direction){sum.x + other->normal.x * weight, sum.y + other->normal.y * weight,
                              sum.z + other->normal.z * weight};
        }
    }
    // Faces back to back cancel out, and one without area has no direction of its own.
    if (dot(sum, sum) > 1e-13F) {
        return unit(sum.x, sum.y, sum.z);
    }
    return dot(own_normal, own_normal) > 0 ? own_normal : (direction){0, 0, 1};
}

// Appends the normal unless it is among the last few, and gives its index. There must be room.
static uint32_t keep_normal(float_array *normals, size_t first_of_vertex, direction normal) {
    const size_t recent = MIN(normals->count - first_of_vertex, (size_t)NEIGHBOURS * 3);
    for (size_t i = normals->count - recent; i < normals->count; i += 3) {
        const float *kept = normals->items + i;
        if (kept[0] == normal.x && kept[1] == normal.y && kept[2] == normal.z) {
            return (uint32_t)(i / 3);
        }
    }
    memcpy(normals->items + normals->count, &normal, sizeof normal);
    normals->count += 3;
    return (uint32_t)(normals->count / 3 - 1);
}

// Most vertices have no crease: if all faces are within half the angle of their mean, all pairs blend.
static void smooth_vertex(const smoother *work, const uint32_t *corners, uint32_t count,
                          float_array *normals) {
    const direction shared = mean_normal(work, corners, count, corners[0], -2);
    const uint32_t group = work->groups[corners[0] / 3];
    bool all_blend = true;
    for (uint32_t i = 0; i < count; i++) {
        all_blend &= blends(work, corners[i], group, shared, COS_HALF_CREASE);
    }
    const size_t first_of_vertex = normals->count;
    if (all_blend && group == SMOOTH_BY_ANGLE) {
        const uint32_t index = keep_normal(normals, first_of_vertex, shared);
        for (uint32_t i = 0; i < count; i++) {
            work->corner_normals[corners[i]] = index;
        }
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t from = i > NEIGHBOURS ? i - NEIGHBOURS : 0;
        const uint32_t to = MIN(count, i + NEIGHBOURS + 1);
        const direction normal =
            all_blend ? shared : mean_normal(work, corners + from, to - from, corners[i], COS_CREASE);
        // A group that holds both sides of a sheet would light one of them from behind.
        const direction own = work->faces[corners[i] / 3].normal;
        work->corner_normals[corners[i]] =
            keep_normal(normals, first_of_vertex, dot(normal, own) < 0 ? own : normal);
    }
}

static size_t blocks_for(uint32_t count) {
    return ((size_t)count + BLOCK_SIZE - 1) / BLOCK_SIZE;
}

// The first job finds which corners meet, while the others measure the faces.
static bool survey_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const smoother *work = user;
    const mesh *geometry = work->geometry;
    if (index == 0) {
        if (!find_twins(work, error)) {
            return false;
        }
        sort_corners(work);
        return true;
    }
    const size_t end = MIN(index * BLOCK_SIZE, geometry->triangle_count);
    for (size_t i = (index - 1) * BLOCK_SIZE; i < end; i += BATCH_SIZE) {
        measure_faces(geometry->attributes[MESH_POSITION], geometry->indices + i * 3,
                      MIN(end - i, BATCH_SIZE), work->faces + i);
    }
    return true;
}

// Where a vertex's corners start, which is where those of the one before end.
static uint32_t first_corner(const smoother *work, size_t vertex) {
    return vertex > 0 ? work->ends[MIN(vertex, work->geometry->vertex_count) - 1] : 0;
}

// Numbers the block's normals from 0.
static bool smooth_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    const smoother *work = user;
    const size_t end = MIN((index + 1) * BLOCK_SIZE, work->geometry->vertex_count);
    float_array normals = {0};
    bool ok = array_reserve(work->context, &normals, (end - index * BLOCK_SIZE) / 2 * 7, error);
    for (size_t vertex = index * BLOCK_SIZE; ok && vertex < end; vertex++) {
        const uint32_t start = first_corner(work, vertex);
        const uint32_t count = work->ends[vertex] - start;
        ok = array_reserve(work->context, &normals, normals.count + (size_t)count * 3, error);
        if (ok && count > 0) {
            smooth_vertex(work, work->corners + start, count, &normals);
        }
    }
    work->blocks[index].normals = normals;
    return ok;
}

static bool renumber_job(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    (void)error;
    const smoother *work = user;
    const vertex_block *block = &work->blocks[index];
    if (block->normals.count > 0) {
        memcpy(work->normals->items + block->first, block->normals.items,
               block->normals.count * sizeof(float));
    }
    const uint32_t offset = (uint32_t)(block->first / 3);
    const uint32_t end = first_corner(work, (index + 1) * BLOCK_SIZE);
    for (uint32_t i = first_corner(work, index * BLOCK_SIZE); i < end; i++) {
        work->corner_normals[work->corners[i]] += offset;
    }
    return true;
}

static bool join_blocks(smoother *work, size_t block_count, limn_error *error) {
    size_t total = work->normals->count;
    for (size_t i = 0; i < block_count; i++) {
        work->blocks[i].first = total;
        total += work->blocks[i].normals.count;
    }
    if (!array_reserve(work->context, work->normals, total, error)) {
        return false;
    }
    work->normals->count = total;
    return pool_run(work->context, block_count, renumber_job, work, error);
}

bool normals_generate(limn_context *context, const mesh *geometry, const uint32_t *groups,
                      float_array *normals, uint32_t *corner_normals, limn_error *error) {
    const size_t block_count = blocks_for(geometry->vertex_count);
    smoother work = {
        .context = context,
        .geometry = geometry,
        .groups = groups,
        .faces = memory_allocate(context, geometry->triangle_count, sizeof(face), error),
        .twins = memory_allocate(context, geometry->vertex_count, sizeof(uint32_t), error),
        .corners = memory_allocate(context, geometry->triangle_count, 3 * sizeof(uint32_t), error),
        .ends = memory_zeroed(context, geometry->vertex_count, sizeof(uint32_t), error),
        .blocks = memory_zeroed(context, block_count, sizeof(vertex_block), error),
        .normals = normals,
    };
    work.corner_normals = corner_normals;
    const bool ok = work.faces != NULL && work.twins != NULL && work.corners != NULL && work.ends != NULL &&
                    work.blocks != NULL &&
                    pool_run(context, 1 + blocks_for(geometry->triangle_count), survey_job, &work, error) &&
                    pool_run(context, block_count, smooth_job, &work, error) &&
                    join_blocks(&work, block_count, error);
    for (size_t i = 0; work.blocks != NULL && i < block_count; i++) {
        memory_free(context, work.blocks[i].normals.items);
    }
    memory_free(context, work.blocks);
    memory_free(context, work.faces);
    memory_free(context, work.twins);
    memory_free(context, work.corners);
    memory_free(context, work.ends);
    return ok;
}
