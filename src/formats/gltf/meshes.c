// Each primitive of a glTF mesh becomes one mesh of the scene.
#include "formats/gltf/reader.h"

#include "base/numbers.h"
#include "scene/scene.h"

#include <inttypes.h>
#include <math.h>

// Lower modes are points and lines.
typedef enum primitive_mode {
    MODE_TRIANGLES = 4,
    MODE_STRIP,
    MODE_FAN,
} primitive_mode;

static const struct {
    const char *name;
    int32_t fewest_components;
} ATTRIBUTES[MESH_ATTRIBUTES] = {
    [MESH_POSITION] = {"POSITION", 3}, [MESH_NORMAL] = {"NORMAL", 3},  [MESH_TANGENT] = {"TANGENT", 4},
    [MESH_COLOR] = {"COLOR_0", 3},     [MESH_UV0] = {"TEXCOORD_0", 2}, [MESH_UV1] = {"TEXCOORD_1", 2},
};

// Primitives with the same recipe have the same geometry. Accessors that are absent are -1.
typedef struct recipe {
    int64_t mode, indices, attributes[MESH_ATTRIBUTES];
} recipe;

typedef struct mesh_builder {
    gltf_reader *gltf;
    const json_t *primitive, *attributes;
    uint32_t stored_vertices; // in each attribute's accessor
    uint32_t first_vertex;    // the mesh takes a run of those that starts here,
    uint32_t *picked;         // or else the ones in this list
    mesh geometry;
} mesh_builder;

// Where in a primitive's sequence of vertices a triangle's corner is.
static uint32_t corner_position(primitive_mode mode, uint32_t triangle, uint32_t corner) {
    if (mode == MODE_STRIP) {
        // Every other triangle of a strip is turned over, so that all face the same way.
        return triangle + (triangle % 2 == 1 && corner > 0 ? 3 - corner : corner);
    }
    if (mode == MODE_FAN) {
        return corner < 2 ? triangle + 1 + corner : 0;
    }
    return triangle * 3 + corner;
}

static void *allocate_array(mesh_builder *builder, uint64_t count, size_t size) {
    const model_file *file = builder->gltf->file;
    return gltf_spend(builder->gltf, builder->primitive, count * size)
               ? memory_allocate(file->context, count, size, file->error)
               : NULL;
}

static bool read_triangles(mesh_builder *builder, primitive_mode mode) {
    json_reader *json = builder->gltf->json;
    const bool indexed = json_has(builder->primitive, "indices");
    gltf_accessor sequence = {.count = builder->stored_vertices};
    if (indexed && !gltf_open_accessor(builder->gltf, builder->primitive, "indices", 1, 1, &sequence)) {
        return false;
    }
    if (indexed && !gltf_component_is_unsigned(sequence.values.component)) {
        return json_fail(json, builder->primitive, "indices", "indices must be unsigned integers");
    }
    if (mode == MODE_TRIANGLES && sequence.count % 3 != 0) {
        gltf_warn(builder->gltf, builder->primitive,
                  "%u corners do not make whole triangles; left out the rest", sequence.count);
    }
    mesh *geometry = &builder->geometry;
    geometry->triangle_count = mode == MODE_TRIANGLES ? sequence.count / 3 : MAX(sequence.count, 2) - 2;
    if (geometry->triangle_count > MESH_MAX_TRIANGLES) {
        return json_fail(json, builder->primitive, NULL, "has more than 2^30 triangles");
    }
    geometry->indices = allocate_array(builder, geometry->triangle_count, 3 * sizeof(uint32_t));
    for (uint32_t i = 0; geometry->indices != NULL && i < geometry->triangle_count * 3; i++) {
        const uint32_t position = corner_position(mode, i / 3, i % 3);
        geometry->indices[i] = indexed ? gltf_accessor_integer(&sequence, position) : position;
        if (geometry->indices[i] >= builder->stored_vertices) {
            return json_fail(json, builder->primitive, "indices",
                             "item %u is out of range: it is %u, but the number of vertices is %u", position,
                             geometry->indices[i], builder->stored_vertices);
        }
    }
    return geometry->indices != NULL;
}

// Many primitives may each use a little of one large accessor, and must not all copy the whole of it.
static bool choose_vertices(mesh_builder *builder) {
    mesh *geometry = &builder->geometry;
    const uint32_t corners = geometry->triangle_count * 3;
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (uint32_t i = 0; i < corners; i++) {
        low = MIN(low, geometry->indices[i]);
        high = MAX(high, geometry->indices[i]);
    }
    const bool scattered = high - low >= corners;
    if (scattered) {
        builder->picked = geometry->indices;
        geometry->indices = allocate_array(builder, corners, sizeof(uint32_t));
    }
    builder->first_vertex = low;
    geometry->vertex_count = scattered ? corners : high - low + 1;
    for (uint32_t i = 0; geometry->indices != NULL && i < corners; i++) {
        geometry->indices[i] = scattered ? i : geometry->indices[i] - low;
    }
    return geometry->indices != NULL;
}

// Shading would spread a NaN, and has no use for normals that are all zero.
static void mend_attribute(mesh_builder *builder, mesh_attribute attribute) {
    float *values = builder->geometry.attributes[attribute];
    bool finite = true;
    bool zero = true;
    for (size_t i = 0; i < (size_t)builder->geometry.vertex_count * mesh_components(attribute); i++) {
        if (!isfinite(values[i])) {
            finite = false;
            values[i] = 0;
        }
        zero &= values[i] == 0;
    }
    const bool useless = (attribute == MESH_NORMAL || attribute == MESH_TANGENT) && (zero || !finite);
    if (!finite) {
        gltf_warn(builder->gltf, builder->attributes, "%s has values that are not finite; %s",
                  ATTRIBUTES[attribute].name, useless ? "drawing without it" : "taking them as 0");
    }
    if (useless) {
        memory_free(builder->gltf->file->context, values);
        builder->geometry.attributes[attribute] = NULL;
    }
}

static bool read_attribute(mesh_builder *builder, mesh_attribute attribute) {
    const char *name = ATTRIBUTES[attribute].name;
    const int32_t components = mesh_components(attribute);
    gltf_accessor accessor;
    if (!gltf_open_accessor(builder->gltf, builder->attributes, name, ATTRIBUTES[attribute].fewest_components,
                            components, &accessor)) {
        return false;
    }
    if (accessor.count < builder->stored_vertices) {
        return json_fail(builder->gltf->json, builder->attributes, name,
                         "has %u elements, but POSITION has %u", accessor.count, builder->stored_vertices);
    }
    // Integer colours and directions can only be fractions, whether or not the exporter says so.
    accessor.normalized |= attribute == MESH_COLOR || attribute == MESH_NORMAL || attribute == MESH_TANGENT;
    float *values = allocate_array(builder, builder->geometry.vertex_count, components * sizeof(float));
    builder->geometry.attributes[attribute] = values;
    for (uint32_t i = 0; values != NULL && i < builder->geometry.vertex_count; i++) {
        float *vertex = values + (size_t)i * components;
        vertex[components - 1] = 1; // the alpha of a colour that has none
        gltf_accessor_floats(
            &accessor, builder->picked != NULL ? builder->picked[i] : builder->first_vertex + i, vertex);
    }
    if (values != NULL && attribute != MESH_POSITION) {
        mend_attribute(builder, attribute);
    }
    return values != NULL;
}

static bool read_vertices(mesh_builder *builder) {
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        // Tangents mean nothing without normals.
        const bool wanted = attribute != MESH_TANGENT || builder->geometry.attributes[MESH_NORMAL] != NULL;
        if (wanted && json_has(builder->attributes, ATTRIBUTES[attribute].name) &&
            !read_attribute(builder, attribute)) {
            return false;
        }
    }
    const uint32_t dropped = mesh_drop_non_finite(&builder->geometry);
    if (dropped > 0) {
        gltf_warn(builder->gltf, builder->primitive, "left out %u triangle%s whose positions are not finite",
                  dropped, dropped == 1 ? "" : "s");
    }
    return true;
}

// Leaves `id` at 0 where no triangle results.
static bool build_mesh(mesh_builder *builder, primitive_mode mode, limn_id *id) {
    const model_file *file = builder->gltf->file;
    mesh *geometry = &builder->geometry;
    gltf_accessor positions = {0};
    bool ok = gltf_open_accessor(builder->gltf, builder->attributes, "POSITION", 3, 3, &positions);
    builder->stored_vertices = positions.count;
    ok = ok && read_triangles(builder, mode) &&
         (geometry->triangle_count == 0 || (choose_vertices(builder) && read_vertices(builder)));
    if (ok && geometry->triangle_count > 0) {
        *id = scene_adopt_mesh(file->scene, geometry, file->error);
        ok = *id != 0;
    }
    mesh_free(file->context, geometry);
    memory_free(file->context, builder->picked);
    return ok;
}

static bool read_geometry(gltf_reader *gltf, const json_t *primitive, limn_id *id) {
    json_reader *json = gltf->json;
    const json_t *attributes = json_get_object(json, primitive, "attributes");
    recipe key = {.mode = (int64_t)json_get_size(json, primitive, "mode", MODE_TRIANGLES)};
    key.indices = gltf_get_index(gltf, primitive, "indices", GLTF_ACCESSORS);
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        key.attributes[attribute] =
            gltf_get_index(gltf, attributes, ATTRIBUTES[attribute].name, GLTF_ACCESSORS);
    }
    if (key.mode > MODE_FAN) {
        return json_fail(json, primitive, "mode", "%" PRId64 " is not a primitive mode", key.mode);
    }
    if (!json_require(json, primitive, "attributes") || json->failed) {
        return false;
    }
    if (key.mode < MODE_TRIANGLES || key.attributes[MESH_POSITION] < 0) {
        const char *reason = key.mode < MODE_TRIANGLES ? "points and lines are not drawn"
                                                       : "primitives without POSITION are not drawn";
        if (model_first_time(gltf->file, reason)) {
            gltf_warn(gltf, primitive, "%s", reason);
        }
        return true;
    }
    uint32_t *known = table_slot(gltf->file->context, &gltf->geometries, &key, sizeof key, gltf->file->error);
    mesh_builder builder = {.gltf = gltf, .primitive = primitive, .attributes = attributes};
    if (known == NULL || (*known == 0 && !build_mesh(&builder, (primitive_mode)key.mode, known))) {
        return false;
    }
    *id = *known;
    return true;
}

const gltf_mesh *gltf_read_mesh(gltf_reader *gltf, int64_t index) {
    gltf_mesh *result = &gltf->meshes[index];
    if (result->primitives != NULL) {
        return result;
    }
    const json_t *primitives =
        json_get_array(gltf->json, gltf_item(gltf, GLTF_MESHES, index), "primitives", JSON_OBJECT);
    result->primitives = model_allocate(gltf->file, json_array_size(primitives), sizeof(gltf_primitive));
    for (size_t i = 0; result->primitives != NULL && i < json_array_size(primitives); i++) {
        const json_t *primitive = json_array_get(primitives, i);
        const int64_t material = gltf_get_index(gltf, primitive, "material", GLTF_MATERIALS);
        gltf_primitive *next = &result->primitives[result->count];
        if (!read_geometry(gltf, primitive, &next->mesh)) {
            return NULL;
        }
        if (next->mesh != 0) {
            next->material = gltf_material(gltf, material);
            result->count++;
        }
        if (next->mesh != 0 && next->material == 0) {
            return NULL;
        }
    }
    return result->primitives != NULL && !gltf->json->failed ? result : NULL;
}
