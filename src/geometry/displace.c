// Displacement. Vertices in one place move as one, so seams and creases stay closed.
#include "geometry/displace.h"

#include "base/hash.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

// What the vertices in one place share. It is kept under the first of them.
typedef struct place {
    limn_vec3 normal;    // the sum of theirs
    limn_vec3 facing[2]; // that of the triangles around it, before and after the move
    double height;       // the sum of theirs
    uint32_t count;
} place;

static limn_vec3 vertex_value(const mesh *geometry, mesh_attribute attribute, size_t vertex) {
    return limn_vec3_load(geometry->attributes[attribute] + vertex * 3);
}

// A position's bits, which are equal just when positions are in one place.
typedef struct place_key {
    uint8_t bytes[3 * sizeof(float)];
} place_key;

static place_key key_of(const mesh *geometry, size_t vertex) {
    const float *p = geometry->attributes[MESH_POSITION] + vertex * 3;
    const float plain[3] = {p[0] + 0.0F, p[1] + 0.0F, p[2] + 0.0F}; // which makes -0 into 0
    place_key key;
    memcpy(key.bytes, plain, sizeof plain);
    return key;
}

static bool is_same_place(place_key a, place_key b) {
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

// For each vertex, the first that has its position.
static uint32_t *find_firsts(limn_context *context, const mesh *geometry, limn_error *error) {
    const size_t slot_count = (size_t)geometry->vertex_count * 2 + 1;
    uint32_t *slots = memory_zeroed(context, slot_count, sizeof *slots, error); // vertices, counted from 1
    uint32_t *firsts =
        slots != NULL ? memory_allocate(context, geometry->vertex_count, sizeof *firsts, error) : NULL;
    for (uint32_t i = 0; firsts != NULL && i < geometry->vertex_count; i++) {
        const place_key key = key_of(geometry, i);
        size_t at = hash_bytes(key.bytes, sizeof key.bytes) % slot_count;
        while (slots[at] != 0 && !is_same_place(key, key_of(geometry, slots[at] - 1))) {
            at = (at + 1) % slot_count;
        }
        slots[at] = slots[at] != 0 ? slots[at] : i + 1;
        firsts[i] = slots[at] - 1;
    }
    memory_free(context, slots);
    return firsts;
}

// A larger triangle counts for more.
static void sum_facings(const mesh *geometry, const uint32_t *firsts, int32_t when, place *places) {
    for (size_t i = 0; i < mesh_index_count(geometry); i += 3) {
        const uint32_t *corners = geometry->indices + i;
        const limn_vec3 start = vertex_value(geometry, MESH_POSITION, corners[0]);
        const limn_vec3 face =
            limn_vec3_cross(limn_vec3_sub(vertex_value(geometry, MESH_POSITION, corners[1]), start),
                            limn_vec3_sub(vertex_value(geometry, MESH_POSITION, corners[2]), start));
        for (size_t k = 0; k < 3; k++) {
            limn_vec3 *facing = &places[firsts[corners[k]]].facing[when];
            *facing = limn_vec3_add(*facing, face);
        }
    }
}

// Zero for a vector that is zero or broken.
static limn_vec3 direction_of(limn_vec3 v) {
    const limn_vec3 unit = limn_vec3_normalize(v);
    return vec3_is_finite(unit) ? unit : (limn_vec3){0};
}

static void move_vertices(mesh *geometry, const float *heights, const uint32_t *firsts, place *places) {
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        place *shared = &places[firsts[i]];
        shared->normal = limn_vec3_add(shared->normal, direction_of(vertex_value(geometry, MESH_NORMAL, i)));
        shared->height += isfinite(heights[i]) ? heights[i] : 0;
        shared->count++;
    }
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        const place *shared = &places[firsts[i]];
        const limn_vec3 offset =
            limn_vec3_scale(direction_of(shared->normal), shared->height / shared->count);
        limn_vec3_store(limn_vec3_add(vertex_value(geometry, MESH_POSITION, i), offset),
                        geometry->attributes[MESH_POSITION] + i * 3);
    }
}

// Only the change is taken from the triangles, so a coarse mesh that looked smooth still does.
static void turn_normals(mesh *geometry, const uint32_t *firsts, const place *places) {
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        const limn_vec3 *facing = places[firsts[i]].facing;
        const limn_vec3 given = direction_of(vertex_value(geometry, MESH_NORMAL, i));
        const limn_vec3 change = limn_vec3_sub(direction_of(facing[1]), direction_of(facing[0]));
        const double side = limn_vec3_dot(given, facing[0]) < 0 ? -1 : 1; // it may be wound the other way
        limn_vec3_store(direction_of(limn_vec3_add(given, limn_vec3_scale(change, side))),
                        geometry->attributes[MESH_NORMAL] + i * 3);
    }
}

// The places, with the facing that they have now. `firsts` needs freeing also after a failure.
static place *survey_places(limn_context *context, const mesh *geometry, uint32_t **firsts,
                            limn_error *error) {
    *firsts = find_firsts(context, geometry, error);
    place *places =
        *firsts != NULL ? memory_zeroed(context, geometry->vertex_count, sizeof *places, error) : NULL;
    if (places != NULL) {
        sum_facings(geometry, *firsts, 0, places);
    }
    return places;
}

bool mesh_provide_normals(limn_context *context, mesh *geometry, limn_error *error) {
    if (geometry->attributes[MESH_NORMAL] != NULL) {
        return true;
    }
    uint32_t *firsts = NULL;
    place *places = survey_places(context, geometry, &firsts, error);
    float *normals =
        places != NULL ? memory_allocate(context, geometry->vertex_count, 3 * sizeof(float), error) : NULL;
    for (size_t i = 0; normals != NULL && i < geometry->vertex_count; i++) {
        limn_vec3_store(direction_of(places[firsts[i]].facing[0]), normals + i * 3);
    }
    geometry->attributes[MESH_NORMAL] = normals;
    memory_free(context, places);
    memory_free(context, firsts);
    return normals != NULL;
}

bool mesh_displace(limn_context *context, mesh *geometry, const float *heights, limn_error *error) {
    uint32_t *firsts = NULL;
    place *places = survey_places(context, geometry, &firsts, error);
    const bool ok = places != NULL;
    if (ok) {
        move_vertices(geometry, heights, firsts, places);
        sum_facings(geometry, firsts, 1, places);
        turn_normals(geometry, firsts, places);
    }
    memory_free(context, places);
    memory_free(context, firsts);
    return ok;
}
