// Strips, fans and loops are ways to spell a list of primitives with fewer indices. They are spelled out
// once, when the draw is recorded, so that every later stage sees plain lists and can start anywhere in them.
#include "raster/pipeline.h"

#include "base/numbers.h"

// A run of n vertices makes (n - least) / step + 1 primitives of `size` vertices.
typedef struct topology_shape {
    int32_t size, least, step;
    limn_primitive_type type;
} topology_shape;

static topology_shape shape_of(const limn_draw_desc *desc) {
    static const topology_shape shapes[] = {
        [LIMN_TRIANGLES] = {3, 3, 3, LIMN_PRIMITIVE_TRIANGLE},
        [LIMN_TRIANGLE_STRIP] = {3, 3, 1, LIMN_PRIMITIVE_TRIANGLE},
        [LIMN_TRIANGLE_FAN] = {3, 3, 1, LIMN_PRIMITIVE_TRIANGLE},
        [LIMN_POINTS] = {1, 1, 1, LIMN_PRIMITIVE_POINT},
        [LIMN_LINES] = {2, 2, 2, LIMN_PRIMITIVE_LINE},
        [LIMN_LINE_STRIP] = {2, 2, 1, LIMN_PRIMITIVE_LINE},
        [LIMN_LINE_LOOP] = {2, 2, 1, LIMN_PRIMITIVE_LINE},
        [LIMN_LINES_ADJACENCY] = {4, 4, 4, LIMN_PRIMITIVE_LINE},
        [LIMN_LINE_STRIP_ADJACENCY] = {4, 4, 1, LIMN_PRIMITIVE_LINE},
        [LIMN_TRIANGLES_ADJACENCY] = {6, 6, 6, LIMN_PRIMITIVE_TRIANGLE},
        [LIMN_TRIANGLE_STRIP_ADJACENCY] = {6, 6, 2, LIMN_PRIMITIVE_TRIANGLE},
    };
    const int32_t size = MAX(desc->patch_vertices, 1);
    return desc->topology == LIMN_PATCHES ? (topology_shape){size, size, size, LIMN_PRIMITIVE_TRIANGLE}
                                          : shapes[desc->topology];
}

static uint32_t primitives_in_run(const limn_draw_desc *desc, uint32_t length) {
    const topology_shape shape = shape_of(desc);
    return length < (uint32_t)shape.least
               ? 0
               : (length - shape.least) / shape.step + 1 + (desc->topology == LIMN_LINE_LOOP);
}

// Even places hold the strip itself, and odd ones the neighbours along its two sides.
static uint32_t strip_adjacency_place(uint32_t primitive, uint32_t count, int32_t corner) {
    const uint32_t first = 2 * primitive;
    const uint32_t before = primitive == 0 ? first + 1 : first - 2;
    const uint32_t after = primitive + 1 == count ? first + 5 : first + 6;
    const uint32_t even[6] = {first, before, first + 2, after, first + 4, first + 3};
    const uint32_t odd[6] = {first + 2, before, first, first + 3, first + 4, after};
    return primitive % 2 == 0 ? even[corner] : odd[corner];
}

// Where in its run one corner of a primitive is. Every other triangle of a strip swaps two, to keep its
// winding.
static uint32_t place_in_run(const limn_draw_desc *desc, uint32_t primitive, uint32_t count, int32_t corner) {
    switch (desc->topology) {
    case LIMN_TRIANGLE_STRIP:
        return primitive + (primitive % 2 == 1 && corner < 2 ? 1 - corner : corner);
    case LIMN_TRIANGLE_FAN:
        return corner == 0 ? 0 : primitive + corner;
    case LIMN_LINE_LOOP:
        return (primitive + corner) % count;
    case LIMN_TRIANGLE_STRIP_ADJACENCY:
        return strip_adjacency_place(primitive, count, corner);
    default:
        return primitive * shape_of(desc).step + corner;
    }
}

// Returns the number of primitives, and writes their indices unless `list` is NULL.
static uint64_t spell_out(const limn_draw_desc *desc, uint32_t *list) {
    const size_t index_size = index_size_of(desc);
    const uint32_t length = desc->indices != NULL ? desc->index_count : desc->vertex_count;
    const uint32_t restart = index_size == sizeof(uint16_t) ? UINT16_MAX : UINT32_MAX;
    const int32_t size = shape_of(desc).size;
    uint64_t total = 0;
    for (uint64_t start = 0, end = 0; start < length; start = end + 1) {
        for (end = desc->primitive_restart ? start : length;
             end < length && read_index(desc->indices, index_size, end) != restart;) {
            end++;
        }
        const uint32_t count = primitives_in_run(desc, (uint32_t)(end - start));
        for (uint64_t i = 0; list != NULL && i < (uint64_t)count * size; i++) {
            *list++ =
                read_index(desc->indices, index_size,
                           start + place_in_run(desc, (uint32_t)(i / size), count, (int32_t)(i % size)));
        }
        total += count;
    }
    return total;
}

bool topology_to_list(draw_call *draw, limn_context *context, arena *memory, limn_error *error) {
    limn_draw_desc *desc = &draw->desc;
    const topology_shape shape = shape_of(desc);
    draw->primitive_size = shape.size;
    draw->input_type = shape.type;
    draw->primitive_count = (uint32_t)spell_out(desc, NULL);
    if (shape.step == shape.size && !desc->primitive_restart) {
        return true;
    }
    uint32_t *list =
        arena_allocate(context, memory, (size_t)draw->primitive_count * shape.size * sizeof *list, error);
    if (list != NULL) {
        spell_out(desc, list);
        desc->indices = list;
        desc->index_type = LIMN_INDEX_UINT32;
    }
    return list != NULL;
}
