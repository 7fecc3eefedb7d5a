#include "geometry/creases.h"

#include "geometry/normals.h"

#include <string.h>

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
    limn_context *context;
    mesh *geometry;
    limn_error *error;
    float_array normals;
    uint32_t *corner_normals;
    ARRAY(vertex_copy) copies; // the mesh's own vertices come first
} crease_splitter;

static bool has_direction(const float *normals, size_t vertex) {
    return normals != NULL &&
           (normals[vertex * 3] != 0 || normals[vertex * 3 + 1] != 0 || normals[vertex * 3 + 2] != 0);
}

static bool generate_normals(crease_splitter *splitter) {
    limn_context *context = splitter->context;
    const uint32_t count = splitter->geometry->triangle_count;
    splitter->corner_normals = memory_allocate(context, count, 3 * sizeof(uint32_t), splitter->error);
    uint32_t *groups = memory_allocate(context, count, sizeof *groups, splitter->error);
    for (size_t i = 0; groups != NULL && i < count; i++) {
        groups[i] = SMOOTH_BY_ANGLE;
    }
    const bool ok = groups != NULL && splitter->corner_normals != NULL &&
                    normals_generate(context, splitter->geometry, groups, &splitter->normals,
                                     splitter->corner_normals, splitter->error);
    memory_free(context, groups);
    return ok;
}

// Points `corner` at the copy of its vertex that has this normal.
static inline bool choose_copy(crease_splitter *splitter, uint32_t *corner, uint32_t normal) {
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
    return array_push(splitter->context, &splitter->copies, added, splitter->error);
}

static bool split_creases(crease_splitter *splitter) {
    const mesh *geometry = splitter->geometry;
    const float *given = geometry->attributes[MESH_NORMAL];
    if (!array_reserve(splitter->context, &splitter->copies, geometry->vertex_count, splitter->error)) {
        return false;
    }
    for (uint32_t i = 0; i < geometry->vertex_count; i++) {
        splitter->copies.items[splitter->copies.count++] = (vertex_copy){.source = i};
    }
    for (size_t i = 0, count = mesh_index_count(geometry); i < count; i++) {
        uint32_t *corner = &geometry->indices[i];
        if (!choose_copy(splitter, corner,
                         has_direction(given, *corner) ? NORMAL_GIVEN : splitter->corner_normals[i] + 1)) {
            return false;
        }
    }
    return true;
}

// Makes an attribute long enough for the copies, and fills them in.
static bool extend_attribute(const crease_splitter *splitter, mesh_attribute attribute) {
    float *old = splitter->geometry->attributes[attribute];
    if (old == NULL ? attribute != MESH_NORMAL : splitter->copies.count == splitter->geometry->vertex_count) {
        return true;
    }
    const size_t components = mesh_components(attribute);
    float *values =
        memory_zeroed(splitter->context, splitter->copies.count, components * sizeof(float), splitter->error);
    if (values == NULL) {
        return false;
    }
    for (size_t i = 0; old != NULL && i < splitter->copies.count; i++) {
        memcpy(values + i * components, old + splitter->copies.items[i].source * components,
               components * sizeof(float));
    }
    memory_free(splitter->context, old);
    splitter->geometry->attributes[attribute] = values;
    return true;
}

static uint32_t *list_sources(const crease_splitter *splitter) {
    uint32_t *sources =
        memory_allocate(splitter->context, splitter->copies.count, sizeof *sources, splitter->error);
    for (size_t i = 0; sources != NULL && i < splitter->copies.count; i++) {
        sources[i] = splitter->copies.items[i].source;
    }
    return sources;
}

bool creases_complete_normals(limn_context *context, mesh *geometry, uint32_t **sources, limn_error *error) {
    crease_splitter splitter = {context, geometry, .error = error};
    bool ok = generate_normals(&splitter) && split_creases(&splitter);
    for (mesh_attribute attribute = 0; ok && attribute < MESH_ATTRIBUTES; attribute++) {
        ok = extend_attribute(&splitter, attribute);
    }
    for (size_t i = 0; ok && i < splitter.copies.count; i++) {
        const size_t normal = splitter.copies.items[i].normal;
        if (normal != 0 && normal != NORMAL_GIVEN) {
            memcpy(geometry->attributes[MESH_NORMAL] + i * 3, splitter.normals.items + (normal - 1) * 3,
                   3 * sizeof(float));
        }
    }
    geometry->vertex_count = (uint32_t)splitter.copies.count;
    ok = ok && (sources == NULL || (*sources = list_sources(&splitter)) != NULL);
    memory_free(context, splitter.normals.items);
    memory_free(context, splitter.corner_normals);
    memory_free(context, splitter.copies.items);
    return ok;
}
