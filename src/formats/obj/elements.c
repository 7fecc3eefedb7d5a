// From the chunks' polygons, polylines and points to lists of triangles, lines and points, sorted by
// material.
#include "formats/obj/reader.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/vector.h"
#include "formats/positions.h"
#include "geometry/polygon.h"

#include <string.h>

// A file of nothing but vertices is a point cloud, with the normals if there is one for each.
static bool make_point_cloud(obj_reader *obj) {
    model_file *file = obj->file;
    obj_chunk *chunk = &obj->chunks.items[0];
    const uint32_t count = (uint32_t)obj->counts[OBJ_V];
    const obj_run run = {OBJ_POINTS, .line = 1, .count = count, .corners_each = 1,
                         .material = obj->materials.count == 1};
    if (!array_reserve(file->context, &chunk->corners, count * obj_corner_size(obj), file->error)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        for (obj_keyword list = 0; list < OBJ_LISTS; list++) {
            if (obj->counts[list] > 0) {
                chunk->corners.items[chunk->corners.count++] = obj->counts[list] == count ? i : OBJ_ABSENT;
            }
        }
    }
    return array_push(file->context, &chunk->runs, run, file->error);
}

typedef struct losses {
    size_t count;
    uint32_t first_line;
} losses;

static void drop_wild_statements(const obj_reader *obj, obj_chunk *chunk, losses *lost) {
    const size_t corner_size = obj_corner_size(obj);
    const uint32_t *corners = chunk->corners.items;
    chunk->corners.count = 0;
    for (size_t i = 0; i < chunk->runs.count; i++) {
        obj_run *run = &chunk->runs.items[i];
        const size_t size = run->corners_each * corner_size;
        for (uint32_t k = 0, count = run->count; k < count; k++, corners += size) {
            bool drawable = true;
            for (size_t at = 0; at < size; at += corner_size) {
                drawable &= position_is_drawable(obj->exact_positions[corners[at]]);
            }
            if (drawable) {
                memmove(chunk->corners.items + chunk->corners.count, corners, size * sizeof *corners);
                chunk->corners.count += size;
            } else {
                lost->first_line = lost->count++ == 0 ? run->line + k : lost->first_line;
                run->count--;
            }
        }
    }
}

static void drop_what_is_not_finite(const obj_reader *obj, bool is_point_cloud) {
    bool any_wild = false;
    for (size_t i = 0; i < obj->chunks.count; i++) {
        any_wild |= obj->chunks.items[i].has_wild_position;
    }
    losses lost = {0};
    for (size_t i = 0; any_wild && i < obj->chunks.count; i++) {
        drop_wild_statements(obj, &obj->chunks.items[i], &lost);
    }
    if (is_point_cloud) {
        positions_warn_of_dropped(obj->file, lost.count, "point");
    } else if (lost.count > 0) {
        model_warn(obj->file, "line %u: left out %zu element%s whose positions are not finite",
                   lost.first_line, lost.count, lost.count == 1 ? "" : "s");
    }
}

static uint32_t elements_each(const obj_run *run) {
    return run->corners_each + 1 - obj_shape_corners(run->shape);
}

// Gives each run the next places of its shape and material, and returns how many that makes.
static uint64_t place_runs(obj_reader *obj) {
    uint64_t total = 0;
    for (size_t i = 0; i < obj->chunks.count; i++) {
        for (size_t k = 0; k < obj->chunks.items[i].runs.count; k++) {
            obj_run *run = &obj->chunks.items[i].runs.items[k];
            uint32_t *next = &obj->elements[run->shape].material_ends[run->material];
            run->first_element = *next;
            *next += run->count * elements_each(run);
            total += (uint64_t)run->count * elements_each(run);
        }
    }
    return total;
}

// A counting sort by material, which keeps the file's order within each.
static bool sort_runs(obj_reader *obj) {
    for (obj_shape shape = 0; shape < OBJ_SHAPES; shape++) {
        obj->elements[shape].material_ends =
            model_allocate(obj->file, obj->materials.count + 1, sizeof(uint32_t));
        if (obj->elements[shape].material_ends == NULL) {
            return false;
        }
    }
    if (place_runs(obj) > MESH_MAX_TRIANGLES) {
        return fail(obj->file->error, LIMN_ERROR_LIMIT,
                    "the file has more than 2^30 triangles, lines and points");
    }
    for (obj_shape shape = 0; shape < OBJ_SHAPES; shape++) {
        counts_to_starts(obj->elements[shape].material_ends, obj->materials.count + 1);
    }
    (void)place_runs(obj);
    return true;
}

static bool allocate_elements(obj_reader *obj) {
    model_file *file = obj->file;
    bool ok = true;
    for (obj_shape shape = 0; shape < OBJ_SHAPES; shape++) {
        obj_elements *elements = &obj->elements[shape];
        elements->count = elements->material_ends[obj->materials.count];
        for (obj_keyword list = 0; ok && list < OBJ_LISTS; list++) {
            if (obj->counts[list] > 0) {
                elements->indices[list] = memory_allocate(
                    file->context, elements->count, obj_shape_corners(shape) * sizeof(uint32_t), file->error);
                ok = elements->indices[list] != NULL;
            }
        }
    }
    obj->smoothing_groups =
        memory_allocate(file->context, obj->elements[OBJ_TRIANGLES].count, sizeof(uint32_t), file->error);
    obj->positions = memory_allocate(file->context, obj->counts[OBJ_V], 3 * sizeof(float), file->error);
    return ok && obj->smoothing_groups != NULL && obj->positions != NULL;
}

// Cuts polygons and polylines into their elements.
typedef struct cutter {
    const obj_reader *obj;
    limn_error *error;
    ARRAY(limn_vec3) polygon;
    ARRAY(uint32_t) picks; // for each corner of each element, which of the statement's corners it is
} cutter;

static bool pick_corners(cutter *work, const obj_run *run, const uint32_t *corners) {
    limn_context *context = work->obj->file->context;
    const uint32_t count = run->corners_each;
    if (!array_reserve(context, &work->polygon, count, work->error) ||
        !array_reserve(context, &work->picks, (size_t)count * 3, work->error)) {
        return false;
    }
    if (run->shape == OBJ_LINES) {
        for (uint32_t i = 0; i < (count - 1) * 2; i++) {
            work->picks.items[i] = (i + 1) / 2;
        }
        return true;
    }
    for (uint32_t i = 0; i < count; i++) {
        work->polygon.items[i] = work->obj->exact_positions[corners[i * obj_corner_size(work->obj)]];
    }
    return polygon_triangulate(context, work->polygon.items, count, work->picks.items, work->error);
}

// Without `picks`, takes the corners in order.
static inline void copy_corners(const obj_reader *obj, obj_shape shape, const uint32_t *corners,
                                const uint32_t *picks, size_t first, size_t count) {
    const size_t corner_size = obj_corner_size(obj);
    for (obj_keyword list = 0; list < OBJ_LISTS; list++) {
        uint32_t *out = obj->elements[shape].indices[list];
        for (size_t i = 0; out != NULL && i < count; i++) {
            out[first + i] = corners[(picks != NULL ? picks[i] : i) * corner_size];
        }
        corners += out != NULL;
    }
}

static bool cut_run(cutter *work, const obj_run *run, const uint32_t *corners) {
    const obj_reader *obj = work->obj;
    const size_t first = (size_t)run->first_element * obj_shape_corners(run->shape);
    const size_t each = (size_t)elements_each(run) * obj_shape_corners(run->shape);
    for (uint32_t i = 0, count = run->count * elements_each(run); run->shape == OBJ_TRIANGLES && i < count;
         i++) {
        obj->smoothing_groups[run->first_element + i] = run->smoothing_group;
    }
    if (each == run->corners_each) {
        copy_corners(obj, run->shape, corners, NULL, first, each * run->count);
        return true;
    }
    for (size_t i = 0; i < run->count; i++, corners += run->corners_each * obj_corner_size(obj)) {
        if (!pick_corners(work, run, corners)) {
            return false;
        }
        copy_corners(obj, run->shape, corners, work->picks.items, first + i * each, each);
    }
    return true;
}

static limn_box bounds_in_use(const obj_reader *obj, const obj_chunk *chunk) {
    limn_box box = box_empty();
    for (size_t i = 0; i < chunk->corners.count; i += obj_corner_size(obj)) {
        bounds_grow(&box, obj->exact_positions[chunk->corners.items[i]]);
    }
    return box;
}

static bool cut_chunk(void *user, size_t index, int32_t thread, limn_error *error) {
    (void)thread;
    cutter work = {user, .error = error};
    obj_chunk *chunk = &work.obj->chunks.items[index];
    const uint32_t *corners = chunk->corners.items;
    bool ok = true;
    for (size_t i = 0; ok && i < chunk->runs.count; i++) {
        const obj_run *run = &chunk->runs.items[i];
        ok = cut_run(&work, run, corners);
        corners += (size_t)run->count * run->corners_each * obj_corner_size(work.obj);
    }
    chunk->bounds = bounds_in_use(work.obj, chunk);
    memory_free(work.obj->file->context, work.polygon.items);
    memory_free(work.obj->file->context, work.picks.items);
    return ok;
}

static void narrow_positions(obj_reader *obj) {
    limn_box bounds = box_empty();
    for (size_t i = 0; i < obj->chunks.count; i++) {
        bounds = box_union(bounds, obj->chunks.items[i].bounds);
    }
    obj->origin = model_choose_origin(bounds);
    positions_narrow(obj->exact_positions, obj->counts[OBJ_V], obj->origin, obj->positions);
}

bool obj_make_elements(obj_reader *obj) {
    bool is_point_cloud = obj->counts[OBJ_F] == 0;
    for (size_t i = 0; i < obj->chunks.count; i++) {
        const obj_chunk *chunk = &obj->chunks.items[i];
        is_point_cloud &= chunk->runs.count == 0 && chunk->first_lines[OBJ_ODD_FREE_FORM] == 0;
    }
    if (is_point_cloud && !make_point_cloud(obj)) {
        return false;
    }
    drop_what_is_not_finite(obj, is_point_cloud);
    if (!sort_runs(obj) || !allocate_elements(obj) ||
        !pool_run(obj->file->context, obj->chunks.count, cut_chunk, obj, obj->file->error)) {
        return false;
    }
    narrow_positions(obj);
    return true;
}
