#include "render/raster/view.h"

#include "base/vector.h"

raster_view view_from_matrix(const frame *current, const limn_mat4 *to_clip, shape_meshes *shapes) {
    return (raster_view){.current = current,
                         .to_clip = *to_clip,
                         .left = -1,
                         .right = 1,
                         .bottom = -1,
                         .top = 1,
                         .shapes = shapes};
}

raster_view view_from_camera(const frame *current, limn_rect area, shape_meshes *shapes) {
    const limn_render_desc *settings = &current->settings;
    const limn_mat4 projection = frame_projection(current);
    // Points and lines reach out of their boxes.
    const double reach = MAX(settings->point_size, settings->line_width) / 2.0 + 1;
    return (raster_view){
        .current = current,
        .to_clip = limn_mat4_multiply(projection, camera_from_world(&current->camera, current->origin)),
        .viewport = {-area.x, -area.y, settings->width, settings->height},
        .left = 2 * (area.x - reach) / settings->width - 1,
        .right = 2 * (area.x + area.width + reach) / settings->width - 1,
        .bottom = 1 - 2 * (area.y + area.height + reach) / settings->height,
        .top = 1 - 2 * (area.y - reach) / settings->height,
        .shapes = shapes,
    };
}

bool view_may_show(const raster_view *view, const instance *placed) {
    // A plane has no box, and a deform shader may move vertices out of theirs.
    if (box_is_empty(placed->bounds) || view->current->settings.shaders.deform != NULL) {
        return true;
    }
    const double *w_row = view->to_clip.m[3];
    uint32_t sides = UINT32_MAX; // those that all corners so far lie beyond
    for (int32_t corner = 0; corner < 8 && sides != 0; corner++) {
        const limn_vec3 p = limn_vec3_sub(box_corner(placed->bounds, corner), view->current->origin);
        const limn_vec3 clip = limn_mat4_point(&view->to_clip, p);
        const double w = limn_vec3_dot((limn_vec3){w_row[0], w_row[1], w_row[2]}, p) + w_row[3];
        sides &= (clip.x < view->left * w) | (clip.x > view->right * w) << 1 |
                 (clip.y < view->bottom * w) << 2 | (clip.y > view->top * w) << 3 | (w < 0) << 4;
    }
    return sides == 0;
}

bool view_place(const raster_view *view, const instance *placed, placed_mesh *out, limn_draw_desc *draw,
                limn_error *error) {
    const frame *current = view->current;
    const mesh *geometry = placed->geometry;
    limn_mat4 world = placed->node->world;
    if (geometry == NULL && !shape_mesh_for(view->shapes, current, placed, &geometry, &world, error)) {
        return false;
    }
    out->geometry = geometry;
    out->to_world = world;
    out->to_world.m[0][3] -= current->origin.x;
    out->to_world.m[1][3] -= current->origin.y;
    out->to_world.m[2][3] -= current->origin.z;
    out->to_clip = limn_mat4_multiply(view->to_clip, out->to_world);
    out->mirrored = mat4_determinant3(&world) < 0;

    static const limn_topology topologies[] = {LIMN_POINTS, LIMN_LINES, LIMN_TRIANGLES};
    *draw = (limn_draw_desc){
        .attributes = {[MESH_POSITION] = {.data = geometry->attributes[MESH_POSITION], .components = 3}},
        .vertex_count = geometry->vertex_count,
        .indices = geometry->indices,
        .index_count = mesh_index_count(geometry),
        .topology = topologies[mesh_corners(geometry) - 1],
        .point_size = (float)current->settings.point_size,
        .line_width = mesh_has_marks(geometry) ? (float)current->settings.line_width : 1,
        .viewport = view->viewport,
        .cull = material_is_one_sided(&placed->material->desc) ? LIMN_CULL_BACK : LIMN_CULL_NONE,
        .front_is_clockwise = out->mirrored,
    };
    return true;
}

bool view_end_pass(const raster_view *view, bool ok, limn_error *error) {
    if (!ok) {
        limn_pass_cancel(view->pass);
    }
    return ok && limn_pass_end(view->pass, error);
}
