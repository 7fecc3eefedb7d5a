// Meshes that are written out in the file.
#include "formats/scene/reader.h"

static size_t vertex_count_of(const json_t *object) {
    return json_array_size(json_object_get(object, "positions"));
}

void *member_allocate(const member *from, const json_t *list, size_t item_size) {
    const size_t count = json_array_size(list);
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
    return member_allocate(from, from->value, components * sizeof(float));
}

static void read_rows(const member *from, const json_t *rows, size_t components, float *values) {
    for (size_t i = 0; values != NULL && i < json_array_size(rows); i++) {
        double numbers[LIMN_MAX_INFLUENCES];
        member_numbers(from, json_array_get(rows, i), numbers, components);
        for (size_t k = 0; k < components; k++) {
            values[i * components + k] = (float)numbers[k];
        }
    }
}

static float *read_vertices(const member *from, size_t components) {
    float *values = allocate_vertices(from, components);
    read_rows(from, from->value, components, values);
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
    uint32_t *indices = member_allocate(from, from->value, 3 * sizeof *indices);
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

size_t morph_count_of(const json_t *object) {
    return json_array_size(json_object_get(object, "morph_positions"));
}

static size_t joint_count_of(const json_t *object) {
    return json_array_size(json_object_get(object, "joints"));
}

static bool check_one_per_morph(const member *from) {
    const size_t morphs = morph_count_of(from->object);
    return json_array_size(from->value) == morphs ||
           member_fail(from, "needs an item for each of the %zu in \"morph_positions\"", morphs);
}

void value_morphs(const member *from, void *field) {
    const size_t vertices = vertex_count_of(from->object);
    for (size_t i = 0; check_one_per_morph(from) && i < json_array_size(from->value); i++) {
        if (json_array_size(json_array_get(from->value, i)) != vertices) {
            member_fail(from, "item %zu needs an [x, y, z] for each of the %zu positions", i, vertices);
        }
    }
    float *values =
        from->json->failed ? NULL : member_allocate(from, from->value, vertices * 3 * sizeof(float));
    for (size_t i = 0; values != NULL && i < json_array_size(from->value); i++) {
        read_rows(from, json_array_get(from->value, i), 3, values + i * vertices * 3);
    }
    *(float **)field = values;
}

void value_weights(const member *from, void *field) {
    double *weights = check_one_per_morph(from) ? member_allocate(from, from->value, sizeof *weights) : NULL;
    if (weights != NULL) {
        member_numbers(from, from->value, weights, json_array_size(from->value));
    }
    *(double **)field = weights;
}

void value_joints(const member *from, void *field) {
    limn_scene *scene = from->reader->file->scene;
    const size_t count = json_array_size(json_get_array(from->json, from->object, "joints", JSON_STRING));
    if (count == 0 || count > LIMN_MAX_INFLUENCES) {
        member_fail(from, "expected 1 to %d names", LIMN_MAX_INFLUENCES);
        return;
    }
    const char **names = arena_allocate(scene->context, &from->reader->plan->memory,
                                        (count + 1) * sizeof *names, from->json->error);
    bool ok = names != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        names[i] =
            scene_keep_name(scene, json_string_value(json_array_get(from->value, i)), from->json->error);
        names[i + 1] = NULL;
        ok = names[i] != NULL;
    }
    *(const char ***)field = names;
    (void)(ok ? json_require(from->json, from->object, "joint_weights") : member_blame(from));
}

void value_joint_weights(const member *from, void *field) {
    if (json_require(from->json, from->object, "joints")) {
        *(float **)field = read_vertices(from, joint_count_of(from->object));
    }
}

// Every vertex has a weight for every joint.
static bool rig_mesh(model_file *file, limn_id id, const json_t *source, const mesh_arrays *arrays) {
    const size_t vertices = vertex_count_of(source);
    const size_t morphs = morph_count_of(source);
    const size_t influences = joint_count_of(source);
    if (morphs + influences == 0) {
        return true;
    }
    limn_morph_target *targets = model_allocate(file, morphs + 1, sizeof *targets);
    uint32_t *joints =
        targets != NULL ? model_allocate(file, vertices * influences + 1, sizeof *joints) : NULL;
    if (joints == NULL) {
        return false;
    }
    for (size_t i = 0; i < morphs; i++) {
        targets[i] = (limn_morph_target){
            .positions = arrays->morph_positions + i * vertices * 3,
            .normals = arrays->morph_normals != NULL ? arrays->morph_normals + i * vertices * 3 : NULL};
    }
    for (size_t i = 0; i < vertices * influences; i++) {
        joints[i] = (uint32_t)(i % influences);
    }
    const limn_rig_desc rig = {targets, (uint32_t)morphs,     arrays->weights, (int32_t)influences,
                               joints,  arrays->joint_weights};
    return limn_scene_rig_mesh(file->scene, id, &rig, file->error);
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
    return id != 0 && rig_mesh(reader->file, id, source, arrays) ? id
                                                                 : json_blame(&reader->json, source, NULL);
}
