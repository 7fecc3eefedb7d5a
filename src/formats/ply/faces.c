// Reads what joins the vertices of a PLY file: faces, triangle strips and edges.
#include "formats/ply/reader.h"

#include "base/pool.h"

#include "geometry/polygon.h"

typedef struct face_cutter {
    ply_reader *ply;
    limn_context *context;
    limn_error *error;
    const ply_element *element;
    ply_record record;
    index_array vertices; // of the current face
    ARRAY(limn_vec3) polygon;
    index_array order; // three of its corners for each triangle
    size_t too_small, not_finite;
} face_cutter;

static bool fail_index(const ply_reader *ply, const uint8_t *place, double written) {
    (void)fail(ply->file->error, LIMN_ERROR_FORMAT, "vertex index %.10g is out of range: the file has %u",
               written, ply->vertices.vertex_count);
    return ply_fail_at(&ply->layout, place);
}

static inline bool check_index(const ply_reader *ply, const uint8_t *place, double written, uint32_t *index) {
    *index = written >= 0 && written < ply->vertices.vertex_count ? (uint32_t)written : 0;
    return *index == written || fail_index(ply, place, written);
}

static inline bool are_drawable(const ply_reader *ply, const uint32_t *vertices, size_t count) {
    for (size_t i = 0; !ply->all_drawable && i < count; i++) {
        if (!position_is_drawable(ply->points[vertices[i]])) {
            return false;
        }
    }
    return true;
}

static bool cut_polygon(face_cutter *cutter, size_t count) {
    if (!array_reserve(cutter->context, &cutter->polygon, count, cutter->error) ||
        !array_reserve(cutter->context, &cutter->order, count * 3, cutter->error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        cutter->polygon.items[i] = cutter->ply->points[cutter->vertices.items[i]];
    }
    return polygon_triangulate(cutter->context, cutter->polygon.items, (uint32_t)count, cutter->order.items,
                               cutter->error);
}

// A face whose list is too short, as it is where it has no texture, gets zeros.
static bool add_corner_uvs(face_cutter *cutter, const uint32_t *order) {
    float_array *uvs = &cutter->ply->corner_uvs;
    if (!array_reserve(cutter->context, uvs, uvs->count + 6, cutter->error)) {
        return false;
    }
    for (int32_t i = 0; i < 3; i++, uvs->count += 2) {
        const size_t item = (size_t)order[i] * 2;
        const bool given = item + 1 < cutter->record.lengths[PLY_CORNER_UVS];
        ply_store_uv(given ? ply_value(cutter->element, &cutter->record, PLY_CORNER_UVS, item) : 0,
                     given ? ply_value(cutter->element, &cutter->record, PLY_CORNER_UVS, item + 1) : 0,
                     uvs->items + uvs->count);
    }
    return true;
}

static bool add_texture_number(face_cutter *cutter) {
    const double written = ply_value(cutter->element, &cutter->record, PLY_TEXTURE, 0);
    const double none = (double)cutter->ply->layout.texture_names.count;
    const uint32_t number = (uint32_t)(written >= 0 && written < none ? written : none);
    return array_push(cutter->context, &cutter->ply->triangle_textures, number, cutter->error);
}

// `order` picks three of the current face's corners.
static inline bool add_triangle(face_cutter *cutter, size_t face, const uint32_t *order) {
    ply_reader *ply = cutter->ply;
    if (!array_reserve(cutter->context, &ply->corners, ply->corners.count + 3, cutter->error)) {
        return false;
    }
    uint32_t *corners = ply->corners.items + ply->corners.count;
    ply->corners.count += 3;
    for (int32_t i = 0; i < 3; i++) {
        corners[i] = cutter->vertices.items[order[i]];
    }
    return (ply->face_colors == NULL ||
            array_push(cutter->context, &ply->triangle_faces, (uint32_t)face, cutter->error)) &&
           (!ply_has(cutter->element, PLY_CORNER_UVS, 1) || add_corner_uvs(cutter, order)) &&
           (!ply_has(cutter->element, PLY_TEXTURE, 1) || add_texture_number(cutter));
}

static inline __attribute__((always_inline)) bool read_corner(face_cutter *cutter, size_t corner) {
    return check_index(cutter->ply, cutter->record.fields[PLY_CORNERS],
                       ply_value(cutter->element, &cutter->record, PLY_CORNERS, corner),
                       &cutter->vertices.items[corner]);
}

static bool cut_face(face_cutter *cutter, size_t face, size_t count) {
    static const uint32_t as_it_is[3] = {0, 1, 2};
    for (size_t i = 0; i < count; i++) {
        if (!read_corner(cutter, i)) {
            return false;
        }
    }
    if (count < 3 || !are_drawable(cutter->ply, cutter->vertices.items, count)) {
        (*(count < 3 ? &cutter->too_small : &cutter->not_finite))++;
        return true;
    }
    bool ok = count == 3 || cut_polygon(cutter, count);
    for (size_t i = 0; ok && i < count - 2; i++) {
        ok = add_triangle(cutter, face, count == 3 ? as_it_is : cutter->order.items + i * 3);
    }
    return ok;
}

// Each vertex makes a triangle with the two before it, turning each way by turns. -1 starts a new strip.
static bool cut_strips(face_cutter *cutter, size_t face, size_t count) {
    for (uint32_t i = 0, run = 0; i < count; i++) {
        run = ply_value(cutter->element, &cutter->record, PLY_CORNERS, i) == -1 ? 0 : run + 1;
        if (run > 0 && !read_corner(cutter, i)) {
            return false;
        }
        if (run < 3) {
            continue;
        }
        const uint32_t *v = cutter->vertices.items + i - 2;
        const uint32_t order[3] = {i - 1 - run % 2, i - 2 + run % 2, i};
        const bool drawable = are_drawable(cutter->ply, v, 3);
        cutter->not_finite += !drawable;
        if (drawable && v[0] != v[1] && v[1] != v[2] && v[2] != v[0] && !add_triangle(cutter, face, order)) {
            return false;
        }
    }
    return true;
}

// Most files have only triangles, with nothing of their own. Those need no cutting, and go on all cores.
static bool has_plain_triangles(face_cutter *cutter) {
    const ply_element *element = cutter->element;
    (void)ply_record_open(element, element->start, &cutter->record);
    return element->kind == PLY_FACES && element->stride != 0 && element->count <= MESH_MAX_TRIANGLES &&
           cutter->record.lengths[PLY_CORNERS] == 3 && cutter->ply->all_drawable &&
           cutter->ply->face_colors == NULL && !ply_has(element, PLY_CORNER_UVS, 1) &&
           !ply_has(element, PLY_TEXTURE, 1);
}

static bool copy_triangles(void *user, size_t job, int32_t thread, limn_error *error) {
    (void)thread, (void)error;
    const face_cutter *cutter = user;
    const ply_element element = *cutter->element;
    const ply_type type = element.by_role[PLY_CORNERS].type;
    const double vertex_count = cutter->ply->vertices.vertex_count;
    uint32_t *corners = cutter->ply->corners.items;
    const size_t end = MIN((job + 1) * PLY_RECORDS_A_JOB, element.count);
    bool sound = true;
    for (size_t face = job * PLY_RECORDS_A_JOB; face < end; face++) {
        const uint8_t *list = cutter->record.fields[PLY_CORNERS] + face * element.stride;
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            const double written = ply_load(list + i * ply_size_of(type), type, element.swapped);
            const uint32_t index = written >= 0 && written < vertex_count ? (uint32_t)written : 0;
            corners[face * 3 + i] = index;
            sound &= index == written;
        }
    }
    return sound;
}

static bool cut_records(face_cutter *cutter) {
    const ply_element *element = cutter->element;
    if (!ply_has(element, PLY_CORNERS, 1)) {
        return fail(cutter->error, LIMN_ERROR_FORMAT, "header: the faces need the list vertex_indices");
    }
    bool ok = array_reserve(cutter->context, &cutter->ply->corners, element->count * 3, cutter->error);
    const uint8_t *data = element->start;
    cutter->record = ply_record_blank(element);
    // After a bad index, the long way finds the words for it.
    if (ok && has_plain_triangles(cutter) &&
        pool_run(cutter->context, DIVIDE_UP(element->count, PLY_RECORDS_A_JOB), copy_triangles, cutter,
                 NULL)) {
        cutter->ply->corners.count = element->count * 3;
        return true;
    }
    for (size_t face = 0; ok && face < element->count; face++) {
        data = ply_record_open(element, data, &cutter->record);
        const size_t count = cutter->record.lengths[PLY_CORNERS];
        if (face >= MESH_MAX_TRIANGLES || cutter->ply->corners.count / 3 + count > MESH_MAX_TRIANGLES) {
            return fail(cutter->error, LIMN_ERROR_LIMIT, "the file has more than 2^30 triangles");
        }
        ok = array_reserve(cutter->context, &cutter->vertices, count, cutter->error) &&
             (element->kind == PLY_STRIPS ? cut_strips(cutter, face, count) : cut_face(cutter, face, count));
    }
    return ok;
}

bool ply_read_faces(ply_reader *ply) {
    model_file *file = ply->file;
    const ply_element *element = ply->elements[ply->elements[PLY_FACES] != NULL ? PLY_FACES : PLY_STRIPS];
    face_cutter cutter = {.ply = ply, .context = file->context, .error = file->error, .element = element};
    const bool ok = element == NULL || cut_records(&cutter);
    memory_free(file->context, cutter.vertices.items);
    memory_free(file->context, cutter.polygon.items);
    memory_free(file->context, cutter.order.items);
    if (ok && cutter.too_small > 0) {
        model_warn(file, "faces with fewer than three corners are left out");
    }
    positions_warn_of_dropped(file, ok ? cutter.not_finite : 0, "face");
    return ok;
}

bool ply_read_edges(const ply_reader *ply, index_array *ends) {
    model_file *file = ply->file;
    const ply_element *element = ply->elements[PLY_EDGES];
    if (!ply_has(element, PLY_FROM, 2)) {
        return true;
    }
    if (element->count > MESH_MAX_TRIANGLES) {
        return fail(file->error, LIMN_ERROR_LIMIT, "the file has more than 2^30 edges");
    }
    bool ok = array_reserve(file->context, ends, element->count * 2, file->error);
    ply_record record = ply_record_blank(element);
    const uint8_t *data = element->start;
    for (size_t i = 0; ok && i < element->count; i++) {
        data = ply_record_open(element, data, &record);
        uint32_t *pair = ends->items + ends->count;
        ok = check_index(ply, record.fields[PLY_FROM], ply_value(element, &record, PLY_FROM, 0), &pair[0]) &&
             check_index(ply, record.fields[PLY_TO], ply_value(element, &record, PLY_TO, 0), &pair[1]);
        ends->count += ok && are_drawable(ply, pair, 2) ? 2 : 0;
    }
    positions_warn_of_dropped(file, ok ? element->count - ends->count / 2 : 0, "edge");
    return ok;
}
