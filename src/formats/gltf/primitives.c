// Each primitive of a glTF mesh becomes one mesh of the scene.
#include "formats/gltf/reader.h"

#include "base/numbers.h"
#include "scene/scene.h"

#include <inttypes.h>
#include <math.h>

// By their number of corners.
static const char *const ELEMENT_NAMES[] = {NULL, "point", "line", "triangle"};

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
    const gltf_mesh *owner;
    gltf_vertices vertices;
    mesh geometry;
} mesh_builder;

static uint32_t corner_count(primitive_mode mode) {
    return mode >= MODE_TRIANGLES ? 3 : (mode >= MODE_LINES ? 2 : 1);
}

// Whether each element has corners of its own in the primitive's sequence of vertices.
static bool is_list(primitive_mode mode) {
    return mode == MODE_POINTS || mode == MODE_LINES || mode == MODE_TRIANGLES;
}

static uint32_t element_count(primitive_mode mode, uint32_t length) {
    const uint32_t corners = corner_count(mode);
    if (is_list(mode) || length < corners) {
        return length / corners;
    }
    return mode == MODE_LINE_LOOP ? length : length - corners + 1;
}

// Where in a sequence of `length` vertices an element's corner is.
static uint32_t corner_position(primitive_mode mode, uint32_t length, uint32_t element, uint32_t corner) {
    if (mode == MODE_STRIP) {
        // Every other triangle of a strip is turned over, so that all face the same way.
        return element + (element % 2 == 1 && corner > 0 ? 3 - corner : corner);
    }
    if (mode == MODE_FAN) {
        return corner < 2 ? element + 1 + corner : 0;
    }
    return is_list(mode) ? element * corner_count(mode) + corner : (element + corner) % length;
}

static void *allocate_array(mesh_builder *builder, uint64_t count, size_t size) {
    const model_file *file = builder->gltf->file;
    return gltf_spend(builder->gltf, builder->primitive, count * size)
               ? memory_allocate(file->context, count, size, file->error)
               : NULL;
}

static bool read_elements(mesh_builder *builder, primitive_mode mode) {
    json_reader *json = builder->gltf->json;
    const bool indexed = json_has(builder->primitive, "indices");
    gltf_accessor sequence = {.count = builder->vertices.stored};
    if (indexed && !gltf_open_accessor(builder->gltf, builder->primitive, "indices", 1, 1, &sequence)) {
        return false;
    }
    if (indexed && !gltf_component_is_unsigned(sequence.values.component)) {
        return json_fail(json, builder->primitive, "indices", "indices must be unsigned integers");
    }
    const uint32_t corners = corner_count(mode);
    const uint32_t count = element_count(mode, sequence.count);
    if (is_list(mode) && sequence.count % corners != 0) {
        gltf_warn(builder->gltf, builder->primitive, "%u corners do not make whole %ss; left out the rest",
                  sequence.count, ELEMENT_NAMES[corners]);
    }
    if (count > MESH_MAX_TRIANGLES) {
        return json_fail(json, builder->primitive, NULL, "has more than 2^30 %ss", ELEMENT_NAMES[corners]);
    }
    mesh *geometry = &builder->geometry;
    geometry->point_count = corners == 1 ? count : 0;
    geometry->line_count = corners == 2 ? count : 0;
    geometry->triangle_count = corners == 3 ? count : 0;
    geometry->indices = allocate_array(builder, count, corners * sizeof(uint32_t));
    for (uint32_t i = 0; geometry->indices != NULL && i < count * corners; i++) {
        const uint32_t position = corner_position(mode, sequence.count, i / corners, i % corners);
        geometry->indices[i] = indexed ? gltf_accessor_integer(&sequence, position) : position;
        if (geometry->indices[i] >= builder->vertices.stored) {
            return json_fail(json, builder->primitive, "indices",
                             "item %u is out of range: it is %u, but the number of vertices is %u", position,
                             geometry->indices[i], builder->vertices.stored);
        }
    }
    return geometry->indices != NULL;
}

// Many primitives may each use a little of one large accessor, and must not all copy the whole of it.
static bool choose_vertices(mesh_builder *builder) {
    mesh *geometry = &builder->geometry;
    const uint32_t corners = mesh_index_count(geometry);
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (uint32_t i = 0; i < corners; i++) {
        low = MIN(low, geometry->indices[i]);
        high = MAX(high, geometry->indices[i]);
    }
    const bool scattered = high - low >= corners;
    if (scattered) {
        builder->vertices.picked = geometry->indices;
        geometry->indices = allocate_array(builder, corners, sizeof(uint32_t));
    }
    builder->vertices.first = low;
    geometry->vertex_count = scattered ? corners : high - low + 1;
    builder->vertices.count = geometry->vertex_count;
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

bool gltf_read_column(gltf_reader *gltf, const json_t *attributes, const char *name,
                      const gltf_vertices *vertices, gltf_column column) {
    gltf_accessor accessor;
    if (!gltf_open_accessor(gltf, attributes, name, column.fewest, column.most, &accessor)) {
        return false;
    }
    if (accessor.count < vertices->stored) {
        return json_fail(gltf->json, attributes, name, "has %u elements, but POSITION has %u", accessor.count,
                         vertices->stored);
    }
    accessor.normalized |= column.fractions;
    for (uint32_t i = 0; i < vertices->count; i++) {
        gltf_accessor_floats(&accessor, vertices->picked != NULL ? vertices->picked[i] : vertices->first + i,
                             column.values + i * column.stride);
    }
    return true;
}

static bool read_attribute(mesh_builder *builder, mesh_attribute attribute) {
    const int32_t components = mesh_components(attribute);
    const gltf_column column = {
        .values = allocate_array(builder, builder->vertices.count, components * sizeof(float)),
        .stride = components,
        .fewest = ATTRIBUTES[attribute].fewest_components,
        .most = components,
        .fractions = attribute == MESH_COLOR || attribute == MESH_NORMAL || attribute == MESH_TANGENT};
    builder->geometry.attributes[attribute] = column.values;
    if (column.values == NULL) {
        return false;
    }
    for (size_t i = 0; attribute == MESH_COLOR && i < builder->vertices.count; i++) {
        column.values[i * 4 + 3] = 1; // the alpha of a colour that has none
    }
    if (!gltf_read_column(builder->gltf, builder->attributes, ATTRIBUTES[attribute].name, &builder->vertices,
                          column)) {
        return false;
    }
    if (attribute != MESH_POSITION) {
        mend_attribute(builder, attribute);
    }
    return true;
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
    const char *element = ELEMENT_NAMES[mesh_corners(&builder->geometry)];
    const uint32_t dropped = mesh_drop_non_finite(&builder->geometry);
    if (dropped > 0) {
        gltf_warn(builder->gltf, builder->primitive, "left out %u %s%s whose positions are not finite",
                  dropped, element, dropped == 1 ? "" : "s");
    }
    return true;
}

// Leaves `id` at 0 where nothing is left to draw.
static bool build_mesh(mesh_builder *builder, primitive_mode mode, limn_id *id) {
    const model_file *file = builder->gltf->file;
    mesh *geometry = &builder->geometry;
    gltf_accessor positions = {0};
    bool ok = gltf_open_accessor(builder->gltf, builder->attributes, "POSITION", 3, 3, &positions);
    builder->vertices.stored = positions.count;
    ok = ok && read_elements(builder, mode) &&
         (mesh_index_count(geometry) == 0 || (choose_vertices(builder) && read_vertices(builder)));
    if (ok && mesh_index_count(geometry) > 0) {
        *id = scene_adopt_mesh(file->scene, geometry, file->error);
        ok = *id != 0 &&
             (!gltf_needs_rig(builder->owner, builder->attributes) ||
              gltf_read_rig(builder->gltf, builder->owner, builder->primitive, &builder->vertices, *id));
    }
    mesh_free(file->context, geometry);
    memory_free(file->context, builder->vertices.picked);
    return ok;
}

bool gltf_read_geometry(gltf_reader *gltf, const gltf_mesh *owner, const json_t *primitive, limn_id *id) {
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
    if (key.attributes[MESH_POSITION] < 0) {
        const char *reason = "primitives without POSITION are not drawn";
        if (model_first_time(gltf->file, reason)) {
            gltf_warn(gltf, primitive, "%s", reason);
        }
        return true;
    }
    mesh_builder builder = {.gltf = gltf, .primitive = primitive, .attributes = attributes, .owner = owner};
    if (gltf_needs_rig(owner, attributes)) { // a recipe does not tell rigs apart
        return build_mesh(&builder, (primitive_mode)key.mode, id);
    }
    uint32_t *known = table_slot(gltf->file->context, &gltf->geometries, &key, sizeof key, gltf->file->error);
    if (known == NULL || (*known == 0 && !build_mesh(&builder, (primitive_mode)key.mode, known))) {
        return false;
    }
    *id = *known;
    return true;
}
