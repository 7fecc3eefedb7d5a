#include "render/raster/depth_pass.h"

#include "render/raster/mesh_draw.h"

// The fragment shader runs only to cut holes.
static bool draw_depth(const raster_view *view, const instance *placed, bool from_light, limn_error *error) {
    const limn_alpha_mode alpha_mode = placed->material->desc.alpha_mode;
    if (alpha_mode == LIMN_ALPHA_ADD || !instance_blocks_light(placed) || !view_may_show(view, placed)) {
        return true;
    }
    mesh_draw draw;
    if (!mesh_draw_begin(&draw, view, placed, error)) {
        return false;
    }
    draw.uniforms.color_only = true;
    draw.uniforms.blends = false;
    if (alpha_mode == LIMN_ALPHA_BLEND) {
        draw.uniforms.alpha_cutoff = 0.5F;
    }
    draw.desc.program.discards = draw.uniforms.alpha_cutoff > 0;
    if (!draw.desc.program.discards) {
        draw.desc.program.fragment = NULL;
    }
    if (from_light) {
        draw.desc.cull = LIMN_CULL_NONE;
        draw.desc.depth = (limn_depth_state){.offset_slope = -2, .offset_units = -16};
    }
    mesh_draw_connect(&draw);
    return mesh_draw_submit(&draw, error);
}

static bool draw_map(const raster_view *camera, const depth_map *map, bool from_light, limn_error *error) {
    const prepared_scene *prepared = camera->current->prepared;
    raster_view view = view_from_matrix(camera->current, &map->to_clip, camera->shapes);
    view.pass = limn_pass_begin(prepared->context, &(limn_pass_desc){.depth = map->image}, error);
    bool ok = view.pass != NULL;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        ok = draw_depth(&view, &prepared->instances.items[i], from_light, error);
    }
    return view_end_pass(&view, ok, error);
}

bool depth_maps_draw(depth_maps *maps, const raster_view *camera, limn_error *error) {
    bool ok = depth_maps_place(maps, camera->current, &camera->to_clip, error) &&
              (maps->view.image == NULL || draw_map(camera, &maps->view, false, error));
    for (size_t i = 0; ok && i < maps->shadows.count; i++) {
        ok = draw_map(camera, &maps->shadows.items[i], true, error);
    }
    return ok;
}
