#include "render/raster/depth_pass.h"

#include "render/raster/mesh_draw.h"

// The fragment shader runs only to cut holes.
static bool draw_depth(const raster_view *view, const instance *placed, bool from_light, limn_error *error) {
    const limn_alpha_mode alpha_mode = placed->material->desc.alpha_mode;
    // The camera's map has one surface a pixel, and the one behind a see-through one needs it more.
    if (!instance_blocks_light(placed) || (!from_light && instance_is_blended(view->current, placed)) ||
        !view_may_show(view, placed)) {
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
        draw.desc.depth = (limn_depth_state){.offset_slope = -0.5F, .offset_units = -16};
    }
    mesh_draw_connect(&draw);
    return mesh_draw_submit(&draw, error);
}

static bool draw_map(raster_view view, limn_image *image, bool from_light, limn_error *error) {
    const prepared_scene *prepared = view.current->prepared;
    view.pass = limn_pass_begin(prepared->context, &(limn_pass_desc){.depth = image}, error);
    bool ok = view.pass != NULL;
    for (size_t i = 0; ok && i < prepared->instances.count; i++) {
        ok = draw_depth(&view, &prepared->instances.items[i], from_light, error);
    }
    return view_end_pass(&view, ok, error);
}

static bool draw_shadow_maps(const raster_view *camera, limn_error *error) {
    shadow_maps *maps = &camera->current->maps->shadows;
    bool ok = shadow_maps_place(maps, camera->current, error);
    // Drawn around their anchor, they come out the same to the last bit wherever the camera is.
    frame anchored = *camera->current;
    anchored.origin = maps->anchor;
    anchored.kept = clip_region_of(&anchored.settings, anchored.origin);
    for (size_t i = 0; ok && i < maps->list.count; i++) {
        shadow_map *map = &maps->list.items[i];
        ok = map->is_drawn || draw_map(view_from_matrix(&anchored, &map->from_anchor, camera->shapes),
                                       map->image, true, error);
        map->is_drawn = ok;
    }
    return ok;
}

static bool draw_occlusion_map(const raster_view *camera, limn_error *error) {
    const frame *current = camera->current;
    occlusion_map *map = &current->maps->occlusion;
    if (!occlusion_map_provide(map, current, error)) {
        return false;
    }
    // A reduced map is a little wider than the frame, so that its pixels are square.
    const double squeeze =
        (double)current->settings.width * map->height / ((double)map->width * current->settings.height);
    const limn_mat4 to_clip =
        limn_mat4_multiply(limn_mat4_scaling((limn_vec3){squeeze, 1, 1}), camera->to_clip);
    return map->depths == NULL ||
           (draw_map(view_from_matrix(current, &to_clip, camera->shapes), map->depths, false, error) &&
            occlusion_map_compute(map, current, error));
}

bool depth_maps_draw(const raster_view *camera, limn_error *error) {
    return draw_shadow_maps(camera, error) && draw_occlusion_map(camera, error);
}
