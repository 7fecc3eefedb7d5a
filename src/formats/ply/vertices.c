// Reads the vertices of a PLY file, and the colours of its vertices or faces.
#include "formats/ply/reader.h"

#include "base/pool.h"
#include "base/vector.h"

// The header's type does not tell what white is: floats may hold bytes, and so may 16 bits.
static float find_white(const ply_property *property, float brightest) {
    if (property->is_fraction && brightest < 2) {
        return 1;
    }
    return brightest > UINT8_MAX ? UINT16_MAX : UINT8_MAX;
}

// An alpha that is zero throughout was never filled in.
static void decode_colors(const ply_element *element, const float brightest[2], ply_colors *colors) {
    const float white = find_white(&element->by_role[PLY_RED], brightest[0]);
    const float solid = find_white(&element->by_role[PLY_ALPHA], brightest[1]);
    float from_byte[UINT8_MAX + 1];
    for (int32_t i = 0; i <= UINT8_MAX; i++) {
        from_byte[i] = (float)limn_srgb_to_linear(i / 255.0);
    }
    for (float *color = colors->values; color < colors->values + element->count * 4; color += 4) {
        for (int32_t i = 0; i < 3; i++) {
            const bool is_byte = white == UINT8_MAX && color[i] == (float)(int32_t)color[i];
            color[i] =
                is_byte ? from_byte[(int32_t)color[i]] : (float)limn_srgb_to_linear(MIN(color[i] / white, 1));
            colors->vary |= color[i] != colors->values[i];
        }
        color[3] = brightest[1] > 0 ? MIN(color[3] / solid, 1) : 1;
        colors->see_through |= color[3] < 1;
    }
}

bool ply_read_colors(model_file *file, const ply_element *element, ply_colors *colors) {
    *colors = (ply_colors){0};
    if (!ply_has(element, PLY_RED, 3)) {
        return true;
    }
    colors->values = memory_allocate(file->context, element->count, 4 * sizeof(float), file->error);
    if (colors->values == NULL) {
        return false;
    }
    const uint32_t channels = ply_has(element, PLY_ALPHA, 1) ? 4 : 3;
    float brightest[2] = {0, 0}; // of the colours, and of alpha
    ply_record record = ply_record_blank(element);
    const uint8_t *data = element->start;
    for (size_t i = 0; i < element->count; i++) {
        data = ply_record_open(element, data, &record);
        for (uint32_t k = 0; k < 4; k++) {
            const double written = k < channels ? ply_value(element, &record, PLY_RED + k, 0) : 0;
            const float value = (float)CLAMP(written, 0, UINT16_MAX);
            colors->values[i * 4 + k] = value;
            brightest[k / 3] = MAX(brightest[k / 3], value);
        }
    }
    decode_colors(element, brightest, colors);
    return true;
}

static inline limn_vec3 read_vector(const ply_element *element, const ply_record *record, ply_role first) {
    return (limn_vec3){ply_value(element, record, first, 0), ply_value(element, record, first + 1, 0),
                       ply_value(element, record, first + 2, 0)};
}

// Stores zero, and returns false, for a normal that has no direction.
static bool store_normal(limn_vec3 written, float *normal) {
    const double length = limn_vec3_length(written);
    const bool usable = isnormal(length);
    limn_vec3_store(usable ? limn_vec3_scale(written, 1 / length) : (limn_vec3){0}, normal);
    return usable;
}

typedef struct vertex_run {
    const ply_reader *ply;
    size_t first, end;
    limn_box bounds;
    bool all_drawable, lacks_normals;
} vertex_run;

static bool read_run(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    vertex_run run = ((vertex_run *)user)[index]; // a copy, since neighbours share cache lines
    const ply_reader *ply = run.ply;
    const ply_element *element = ply->elements[PLY_VERTICES];
    float *normals = ply->vertices.attributes[MESH_NORMAL];
    float *uvs = ply->vertices.attributes[MESH_UV0];
    ply_record record = ply_record_blank(element);
    const uint8_t *data = element->start + run.first * element->stride;
    for (size_t i = run.first; i < run.end; i++) {
        data = ply_record_open(element, data, &record);
        const limn_vec3 point = read_vector(element, &record, PLY_X);
        ply->points[i] = point;
        if (position_is_drawable(point)) {
            bounds_grow(&run.bounds, point);
        } else {
            run.all_drawable = false;
        }
        if (normals == NULL || !store_normal(read_vector(element, &record, PLY_NX), normals + i * 3)) {
            run.lacks_normals = true;
        }
        if (uvs != NULL) {
            ply_store_uv(ply_value(element, &record, PLY_U, 0), ply_value(element, &record, PLY_V, 0),
                         uvs + i * 2);
        }
    }
    ((vertex_run *)user)[index] = run;
    return true;
}

static bool narrow_run(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const vertex_run *run = (vertex_run *)user + index;
    positions_narrow(run->ply->points + run->first, run->end - run->first, run->ply->origin,
                     run->ply->vertices.attributes[MESH_POSITION] + run->first * 3);
    return true;
}

static bool read_runs(ply_reader *ply) {
    model_file *file = ply->file;
    const size_t total = ply->vertices.vertex_count;
    const size_t length = ply->elements[PLY_VERTICES]->stride != 0 ? PLY_RECORDS_A_JOB : total;
    const size_t count = DIVIDE_UP(total, length);
    vertex_run *runs = model_allocate(file, count, sizeof *runs);
    for (size_t i = 0; runs != NULL && i < count; i++) {
        runs[i] = (vertex_run){ply, i * length, MIN((i + 1) * length, total), box_empty(), true, false};
    }
    if (runs == NULL || !pool_run(file->context, count, read_run, runs, file->error)) {
        return false;
    }
    limn_box bounds = box_empty();
    ply->all_drawable = true;
    for (size_t i = 0; i < count; i++) {
        bounds = box_union(bounds, runs[i].bounds);
        ply->all_drawable &= runs[i].all_drawable;
        ply->lacks_normals |= runs[i].lacks_normals;
    }
    ply->origin = model_choose_origin(bounds);
    return pool_run(file->context, count, narrow_run, runs, file->error);
}

static bool allocate_attribute(ply_reader *ply, mesh_attribute attribute, ply_role first) {
    const uint32_t components = mesh_components(attribute);
    if (!ply_has(ply->elements[PLY_VERTICES], first, components)) {
        return true;
    }
    ply->vertices.attributes[attribute] = memory_allocate(ply->file->context, ply->vertices.vertex_count,
                                                          components * sizeof(float), ply->file->error);
    return ply->vertices.attributes[attribute] != NULL;
}

bool ply_read_vertices(ply_reader *ply) {
    model_file *file = ply->file;
    const ply_element *element = ply->elements[PLY_VERTICES];
    if (element == NULL) {
        return fail(file->error, LIMN_ERROR_FORMAT, "the file has no vertices");
    }
    if (!ply_has(element, PLY_X, 3)) {
        return fail(file->error, LIMN_ERROR_FORMAT, "header: the vertices need the properties x, y and z");
    }
    if (element->count > MESH_MAX_TRIANGLES) {
        return fail(file->error, LIMN_ERROR_LIMIT, "the file has more than 2^30 vertices");
    }
    ply->vertices.vertex_count = (uint32_t)element->count;
    ply->points = memory_allocate(file->context, element->count, sizeof *ply->points, file->error);
    if (ply->points == NULL || !allocate_attribute(ply, MESH_POSITION, PLY_X) ||
        !allocate_attribute(ply, MESH_NORMAL, PLY_NX) || !allocate_attribute(ply, MESH_UV0, PLY_U)) {
        return false;
    }
    return read_runs(ply);
}
