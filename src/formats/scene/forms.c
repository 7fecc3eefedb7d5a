// Curves, patches and the other objects that become meshes.
#include "formats/scene/reader.h"

#include "base/numbers.h"
#include "geometry/form.h"
#include "scene/form.h"

#include <string.h>

enum {
    VERTEX_COST = 2048 // making one takes about as long as decoding so many bytes
};

const char *const CURVE_BASES[] = {"bezier", "bspline", "linear", "hermite", "natural", NULL};

// [x, y] stands for [x, y, 0].
static point_list read_points(const member *from, const json_t *list) {
    const size_t count = json_array_size(list);
    limn_vec3 *points = member_allocate(from, list, sizeof *points);
    for (size_t i = 0; points != NULL && i < count; i++) {
        const json_t *item = json_array_get(list, i);
        double xyz[3] = {0};
        member_numbers(from, item, xyz, json_array_size(item) == 2 ? 2 : 3);
        points[i] = (limn_vec3){xyz[0], xyz[1], xyz[2]};
    }
    return (point_list){points, (uint32_t)count};
}

void value_points(const member *from, void *field) {
    *(point_list *)field = read_points(from, from->value);
}

void value_borders(const member *from, void *field) {
    if (json_array_size(from->value) != 4) {
        member_fail(from, "expected four lists of points: bottom, top, left and right");
    }
    for (size_t i = 0; !from->json->failed && i < 4; i++) {
        ((point_list *)field)[i] = read_points(from, json_array_get(from->value, i));
    }
}

void value_numbers(const member *from, void *field) {
    const size_t count = json_array_size(from->value);
    double *numbers = member_allocate(from, from->value, sizeof *numbers);
    if (numbers != NULL) {
        member_numbers(from, from->value, numbers, count);
    }
    *(number_list *)field = (number_list){numbers, (uint32_t)count};
}

// The length that all of the member's rows share, or 0 after a failure.
static size_t row_length(const member *from) {
    const size_t length = json_array_size(json_array_get(from->value, 0));
    bool even = length > 0;
    for (size_t i = 0; i < json_array_size(from->value); i++) {
        even &= json_array_size(json_array_get(from->value, i)) == length;
    }
    return even ? length : member_fail(from, "expected arrays of numbers, all of one length");
}

void value_patch_indices(const member *from, void *field) {
    const size_t length = row_length(from);
    const size_t count = length * json_array_size(from->value);
    uint32_t *indices = length > 0 ? member_allocate(from, from->value, length * sizeof *indices) : NULL;
    for (size_t i = 0; indices != NULL && !from->json->failed && i < count; i++) {
        const json_t *index = json_array_get(json_array_get(from->value, i / length), i % length);
        if (!json_is_number(index)) {
            member_fail(from, "expected arrays of numbers");
            return;
        }
        indices[i] =
            (uint32_t)json_to_index(from->json, index, json_object_get(from->object, "points"), "points");
    }
    *(limn_patches *)field = (limn_patches){.indices = indices, .index_count = (uint32_t)count};
}

void value_heights(const member *from, void *field) {
    limn_terrain *terrain = field;
    const size_t columns = row_length(from);
    const size_t rows = json_array_size(from->value);
    double *row = columns > 0 ? member_allocate(from, json_array_get(from->value, 0), sizeof *row) : NULL;
    float *heights = row != NULL ? member_allocate(from, from->value, columns * sizeof *heights) : NULL;
    for (size_t k = 0; heights != NULL && k < rows; k++) {
        member_numbers(from, json_array_get(from->value, k), row, columns);
        for (size_t i = 0; i < columns; i++) {
            heights[k * columns + i] = (float)row[i];
        }
    }
    *terrain = (limn_terrain){heights, (uint32_t)columns, (uint32_t)rows, terrain->size};
}

void value_height_map(const member *from, void *field) {
    limn_map map = {0};
    value_texture(from, &map);
    if (map.image == 0) {
        member_fail(from, "needs a texture that has an image");
    }
    *(limn_id *)field = map.image;
}

// The red channel as it is stored, since heights are no colours. A large image is thinned out.
static bool take_heights(scene_reader *reader, limn_id map, limn_terrain *terrain) {
    enum {
        MAX_SIDE = 1025
    };
    model_file *file = reader->file;
    int32_t sides[2] = {0};
    const bool measured = texture_measure(reader, map, sides);
    const int32_t columns = CLAMP(sides[0], 2, MAX_SIDE);
    const int32_t rows = CLAMP(sides[1], 2, MAX_SIDE);
    const int32_t count = is_rehearsed(file) ? 0 : columns * rows;
    float *heights = measured ? model_allocate(file, (size_t)count + 1, sizeof *heights) : NULL;
    const limn_image *image = file->scene->images.items[map - 1].image;
    const limn_image_desc *source = limn_image_describe(image);
    for (int32_t i = 0; heights != NULL && i < count; i++) {
        const float red = limn_image_get(image, i % columns * (source->width - 1) / (columns - 1),
                                         i / columns * (source->height - 1) / (rows - 1))
                              .r;
        heights[i] = source->linear ? red : (float)limn_linear_to_srgb(red);
    }
    *terrain = (limn_terrain){heights, (uint32_t)columns, (uint32_t)rows, terrain->size};
    return heights != NULL;
}

static bool check_one_per_point(json_reader *json, const json_t *source, const char *key, size_t points) {
    return !json_has(source, key) || json_array_size(json_object_get(source, key)) == points ||
           json_fail(json, source, key, "needs an item for each of the %zu points", points);
}

static bool check_whole(json_reader *json, const json_t *source, const char *key, const double pair[2]) {
    return (pair[0] == (uint32_t)pair[0] && pair[1] == (uint32_t)pair[1]) ||
           json_fail(json, source, key, "expected whole numbers");
}

static limn_spline spline_of(const form_fields *fields, int32_t axis, uint32_t count) {
    const uint32_t degree = fields->degree > 0 ? (uint32_t)fields->degree : (uint32_t)fields->degrees[axis];
    return (limn_spline){fields->basis, count, degree, fields->knots[axis].items, fields->knots[axis].count};
}

static limn_form_desc describe_form(limn_form_type type, const form_fields *fields) {
    limn_form_desc desc = fields->desc;
    desc.type = type;
    for (size_t i = 0; i < COUNT_OF(desc.curves); i++) {
        const point_list *points = &fields->points[i];
        desc.curves[i] = (limn_curve_desc){spline_of(fields, 0, points->count), points->items,
                                           fields->weights.items, fields->tangents.items};
    }
    desc.patches.u = spline_of(fields, 0, (uint32_t)fields->grid[0]);
    desc.patches.v = spline_of(fields, 1, (uint32_t)fields->grid[1]);
    desc.patches.points = fields->points[0].items;
    desc.patches.point_count = fields->points[0].count;
    desc.patches.weights = fields->weights.items;
    return desc;
}

static bool check_fields(json_reader *json, const json_t *source, const form_fields *fields) {
    const uint32_t points = fields->points[0].count;
    return check_one_per_point(json, source, "point_weights", points) &&
           check_one_per_point(json, source, "tangents", points) &&
           check_whole(json, source, "grid", fields->grid) &&
           check_whole(json, source, "degrees", fields->degrees);
}

static bool count_vertices(scene_reader *reader, const json_t *source, uint64_t count) {
    reader->plan->form_vertices += count;
    return ((reader->plan->form_vertices <= PLAN_MAX_FORM_VERTICES ||
             fail(reader->file->error, LIMN_ERROR_LIMIT,
                  "the file's forms and paths need more than %d vertices", PLAN_MAX_FORM_VERTICES)) &&
            rehearsal_spend(reader->file, count * VERTEX_COST)) ||
           json_blame(&reader->json, source, NULL);
}

static limn_id make_form(scene_reader *reader, const json_t *source, const limn_form_desc *desc) {
    const model_file *file = reader->file;
    uint64_t estimate = 0;
    if (!form_estimate_vertices(file->context, desc, &estimate, file->error)) {
        return json_blame(&reader->json, source, NULL);
    }
    if (!count_vertices(reader, source, estimate)) {
        return 0;
    }
    const limn_id id = is_rehearsed(file) ? rehearsal_add_mesh(file, 2 * (uint32_t)estimate, NULL)
                                          : limn_scene_add_form(file->scene, desc, file->error);
    if (id == 0) {
        return json_blame(&reader->json, source, NULL);
    }
    const uint64_t least = file->scene->meshes.items[id - 1].geometry.vertex_count / FORM_ESTIMATE_SLACK;
    return count_vertices(reader, source, MAX(least, estimate) - estimate) ? id : 0;
}

// Where the mesh is kept that all forms with these fields share. NULL when memory runs out.
static limn_id *shared_mesh(scene_reader *reader, limn_form_type type, const form_fields *fields) {
    const limn_form_desc *desc = &fields->desc;
    const double numbers[] = {type,
                              fields->basis,
                              fields->degree,
                              fields->degrees[0],
                              fields->degrees[1],
                              fields->grid[0],
                              fields->grid[1],
                              desc->tolerance,
                              desc->radius,
                              desc->depth,
                              desc->open,
                              desc->exponents[0],
                              desc->exponents[1],
                              desc->faces,
                              fields->height_map,
                              desc->terrain.columns,
                              desc->terrain.size.x,
                              desc->terrain.size.y,
                              desc->terrain.size.z};
#define LIST(list)                                                                                           \
    { (list).items, (list).count * sizeof *(list).items }
    const struct {
        const void *data;
        size_t size;
    } parts[] = {{numbers, sizeof numbers},
                 LIST(fields->points[0]),
                 LIST(fields->points[1]),
                 LIST(fields->points[2]),
                 LIST(fields->points[3]),
                 LIST(fields->tangents),
                 LIST(fields->weights),
                 LIST(fields->knots[0]),
                 LIST(fields->knots[1]),
                 {desc->patches.indices, desc->patches.index_count * sizeof(uint32_t)},
                 {desc->terrain.heights, sizeof(float) * desc->terrain.columns * desc->terrain.rows}};
#undef LIST
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        size += sizeof parts[i].size + parts[i].size;
    }
    const model_file *file = reader->file;
    uint8_t *key = memory_allocate(file->context, size, 1, file->error);
    uint8_t *next = key;
    for (size_t i = 0; key != NULL && i < COUNT_OF(parts); i++) {
        next = mempcpy(next, &parts[i].size, sizeof parts[i].size);
        next = parts[i].size > 0 ? mempcpy(next, parts[i].data, parts[i].size) : next;
    }
    limn_id *id =
        key != NULL ? table_slot(file->context, &reader->plan->forms, key, size, file->error) : NULL;
    memory_free(file->context, key);
    return id;
}

limn_id form_add(scene_reader *reader, const json_t *source, limn_form_type type, const form_fields *fields) {
    if (!check_fields(&reader->json, source, fields)) {
        return 0;
    }
    limn_form_desc desc = describe_form(type, fields);
    limn_id *id = shared_mesh(reader, type, fields);
    if (id == NULL ||
        (*id == 0 && fields->height_map != 0 && !take_heights(reader, fields->height_map, &desc.terrain))) {
        return json_blame(&reader->json, source, NULL);
    }
    return *id != 0 ? *id : (*id = make_form(reader, source, &desc));
}

limn_curve *path_create(scene_reader *reader, const json_t *source, const form_fields *fields,
                        size_t samples) {
    if (!check_fields(&reader->json, source, fields) || !count_vertices(reader, source, samples)) {
        return NULL;
    }
    const limn_form_desc desc = describe_form(LIMN_FORM_CURVE, fields);
    limn_curve *curve = limn_curve_create(reader->file->context, &desc.curves[0], reader->file->error);
    if (curve == NULL) {
        json_blame(&reader->json, source, "path");
    }
    return curve;
}
