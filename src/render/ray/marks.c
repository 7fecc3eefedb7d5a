#include "render/ray/marks.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>

enum {
    QUAD_CORNERS = 4
};

// What the quads of one instance have in common.
typedef struct mark_view {
    limn_mat4 to_camera, from_camera; // of the mesh's space
    bool parallel, mirrored;
    double half_width; // at a distance of 1
    double nearest;    // lines are cut here, as they have no place in the picture behind the eye
} mark_view;

static bool allocate_quads(limn_context *context, const mesh *marks, mesh *quads, limn_error *error) {
    const uint32_t count = marks->line_count + marks->point_count;
    if (!check_range("the number of lines or points in a traced mesh", count, 0, MESH_MAX_TRIANGLES / 2,
                     error)) {
        return false;
    }
    *quads = (mesh){.vertex_count = count * QUAD_CORNERS, .triangle_count = count * 2};
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        if (marks->attributes[attribute] != NULL) {
            quads->attributes[attribute] = memory_allocate(context, quads->vertex_count,
                                                           mesh_components(attribute) * sizeof(float), error);
            if (quads->attributes[attribute] == NULL) {
                return false;
            }
        }
    }
    quads->indices = memory_allocate(context, mesh_index_count(quads), sizeof(uint32_t), error);
    static const uint32_t corners[] = {0, 1, 2, 0, 2, 3};
    for (uint32_t i = 0; quads->indices != NULL && i < mesh_index_count(quads); i++) {
        quads->indices[i] = i / 6 * QUAD_CORNERS + corners[i % 6];
    }
    return quads->indices != NULL;
}

static limn_vec3 in_camera(const mark_view *view, const mesh *marks, uint32_t vertex) {
    const float *p = marks->attributes[MESH_POSITION] + (size_t)vertex * 3;
    return limn_mat4_point(&view->to_camera, (limn_vec3){p[0], p[1], p[2]});
}

// How much larger a pixel is here than at a distance of 1.
static double spread_at(const mark_view *view, limn_vec3 point) {
    return view->parallel ? 1 : MAX(-point.z, view->nearest);
}

// The unit direction of a line in the picture.
static limn_vec3 heading(const mark_view *view, limn_vec3 from, limn_vec3 to) {
    const limn_vec3 step = limn_vec3_sub(limn_vec3_scale(to, 1 / spread_at(view, to)),
                                         limn_vec3_scale(from, 1 / spread_at(view, from)));
    const double length = sqrt(step.x * step.x + step.y * step.y);
    return length > 0 ? (limn_vec3){step.x / length, step.y / length, 0} : (limn_vec3){1, 0, 0};
}

// Gives a corner the attributes of the point that lies `share` of the way between two vertices.
static void mix_attributes(const mesh *marks, const uint32_t ends[2], double share, mesh *quads,
                           size_t corner) {
    for (mesh_attribute attribute = MESH_NORMAL; attribute < MESH_ATTRIBUTES; attribute++) {
        const float *values = marks->attributes[attribute];
        const size_t width = mesh_components(attribute);
        for (size_t i = 0; values != NULL && i < width; i++) {
            quads->attributes[attribute][corner * width + i] =
                (float)(values[ends[0] * width + i] * (1 - share) + values[ends[1] * width + i] * share);
        }
    }
}

// A mark has no back, so its normal counts on the side from which it is seen.
static void turn_to_eye(const mark_view *view, limn_vec3 in_view, float *normal) {
    const limn_vec3 away =
        limn_mat4_direction(&view->from_camera, view->parallel ? (limn_vec3){0, 0, -1} : in_view);
    if (limn_vec3_dot(limn_vec3_load(normal), away) > 0) {
        limn_vec3_store(limn_vec3_scale(limn_vec3_load(normal), -1), normal);
    }
}

static void place_quad(const mark_view *view, const mesh *marks, size_t mark, mesh *quads) {
    const uint32_t *indices = marks->indices + mark * mesh_corners(marks);
    const uint32_t ends[2] = {indices[0], indices[mesh_corners(marks) - 1]};
    const limn_vec3 start = in_camera(view, marks, ends[0]);
    const limn_vec3 step = limn_vec3_sub(in_camera(view, marks, ends[1]), start);
    double shares[2] = {0, 1};
    if (!view->parallel && step.z != 0) {
        shares[step.z > 0] = CLAMP((-view->nearest - start.z) / step.z, 0, 1);
    }
    const limn_vec3 points[2] = {limn_vec3_add(start, limn_vec3_scale(step, shares[0])),
                                 limn_vec3_add(start, limn_vec3_scale(step, shares[1]))};
    const limn_vec3 along = heading(view, points[0], points[1]);
    const double overhang = marks->point_count > 0; // a line stops at its ends; a point reaches all round
    for (size_t corner = 0; corner < QUAD_CORNERS; corner++) {
        const bool end = corner == 1 || corner == 2;
        const double forwards = end ? overhang : -overhang;
        const double left = (corner >= 2) != view->mirrored ? 1 : -1;
        const limn_vec3 reach = {along.x * forwards - along.y * left, along.y * forwards + along.x * left, 0};
        const limn_vec3 p = limn_mat4_point(
            &view->from_camera,
            limn_vec3_add(points[end],
                          limn_vec3_scale(reach, view->half_width * spread_at(view, points[end]))));
        float *position = quads->attributes[MESH_POSITION] + (mark * QUAD_CORNERS + corner) * 3;
        position[0] = (float)p.x;
        position[1] = (float)p.y;
        position[2] = (float)p.z;
        mix_attributes(marks, ends, shares[end], quads, mark * QUAD_CORNERS + corner);
        if (quads->attributes[MESH_NORMAL] != NULL) {
            turn_to_eye(view, points[end],
                        quads->attributes[MESH_NORMAL] + (mark * QUAD_CORNERS + corner) * 3);
        }
    }
}

bool marks_face_camera(const frame *current, const instance *marks, mark_quads *out, limn_error *error) {
    const mesh *geometry = marks->geometry;
    if (out->quads.indices == NULL &&
        !allocate_quads(current->prepared->context, geometry, &out->quads, error)) {
        return false;
    }
    out->placed = *marks;
    out->placed.geometry = &out->quads;

    const limn_mat4 world_to_camera = camera_from_world(&current->camera, (limn_vec3){0});
    const int32_t width =
        geometry->point_count > 0 ? current->settings.point_size : current->settings.line_width;
    mark_view view = {
        .to_camera = limn_mat4_multiply(world_to_camera, marks->node->world),
        .parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC,
        .mirrored = mat4_determinant3(&marks->node->world) < 0,
        .half_width = current->pixel_size * width / 2,
        .nearest = MAX(current->depths.farthest * 1e-5, 1e-18),
    };
    if (!limn_mat4_invert(view.to_camera, &view.from_camera)) { // flattened, so there is no room for a width
        view.from_camera = limn_mat4_scaling((limn_vec3){0});
    }
    for (size_t mark = 0; mark < out->quads.triangle_count / 2; mark++) {
        place_quad(&view, geometry, mark, &out->quads);
    }
    return true;
}
