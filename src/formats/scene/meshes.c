// Meshes that are written out in the file.
#include "formats/scene/reader.h"

static size_t vertex_count_of(const json_t *object) {
    return json_array_size(json_object_get(object, "positions"));
}

// Room for the member's items. NULL after a failure.
static void *allocate_items(const member *from, size_t item_size) {
    const size_t count = json_array_size(from->value);
    if (count == 0) {
        member_fail(from, "expected an array with at least one item");
        return NULL;
    }
    void *items = model_allocate(from->reader->file, count, item_size);
    if (items == NULL) {
        member_blame(from);
    }
    return items;
}

static float *allocate_vertices(const member *from, size_t components) {
    const size_t count = json_array_size(from->value);
    if (count > 0 && count != vertex_count_of(from->object)) {
        member_fail(from, "has %zu items, but there are %zu positions", count, vertex_count_of(from->object));
        return NULL;
    }
    return allocate_items(from, components * sizeof(float));
}

static float *read_vertices(const member *from, size_t components) {
    float *values = allocate_vertices(from, components);
    for (size_t i = 0; values != NULL && i < json_array_size(from->value); i++) {
        double numbers[3];
        member_numbers(from, json_array_get(from->value, i), numbers, components);
        for (size_t k = 0; k < components; k++) {
            values[i * components + k] = (float)numbers[k];
        }
    }
    return values;
}

void value_vertex_vectors(const member *from, void *field) {
    *(float **)field = read_vertices(from, 3);
}

void value_vertex_pairs(const member *from, void *field) {
    *(float **)field = read_vertices(from, 2);
}

void value_vertex_colors(const member *from, void *field) {
    float *values = allocate_vertices(from, 4);
    for (size_t i = 0; values != NULL && i < json_array_size(from->value); i++) {
        const limn_rgb color = member_color(from, json_array_get(from->value, i));
        ((limn_rgba *)values)[i] = (limn_rgba){color.r, color.g, color.b, 1};
    }
    *(float **)field = values;
}

void value_triangles(const member *from, void *field) {
    const json_t *positions = json_object_get(from->object, "positions");
    uint32_t *indices = allocate_items(from, 3 * sizeof *indices);
    for (size_t i = 0; indices != NULL && !from->json->failed && i < json_array_size(from->value); i++) {
        const json_t *corners = json_array_get(from->value, i);
        member_numbers(from, corners, (double[3]){0}, 3);
        for (size_t k = 0; k < 3; k++) {
            indices[3 * i + k] =
                (uint32_t)json_to_index(from->json, json_array_get(corners, k), positions, "positions");
        }
    }
    *(uint32_t **)field = indices;
}

limn_id mesh_add(scene_reader *reader, const json_t *source, const mesh_arrays *arrays) {
    const size_t vertex_count = vertex_count_of(source);
    if (arrays->indices == NULL && vertex_count % 3 != 0) {
        return json_fail(&reader->json, source, "positions",
                         "has %zu items, but without \"triangles\" each three make a triangle", vertex_count);
    }
    const size_t listed = json_array_size(json_object_get(source, "triangles"));
    const limn_mesh_desc desc = {.vertex_count = (uint32_t)vertex_count,
                                 .triangle_count = (uint32_t)(listed > 0 ? listed : vertex_count / 3),
                                 .indices = arrays->indices,
                                 .positions = arrays->positions,
                                 .normals = arrays->normals,
                                 .uvs = {arrays->uvs},
                                 .colors = arrays->colors};
    const limn_id id = limn_scene_add_mesh(reader->file->scene, &desc, reader->file->error);
    return id != 0 ? id : json_blame(&reader->json, source, NULL);
}
