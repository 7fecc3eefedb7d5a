#include "cli/frame.h"

limn_format frame_format_for(limn_file_type type, limn_render_pass pass) {
    if (type != LIMN_FILE_HDR && type != LIMN_FILE_PFM) {
        return LIMN_FORMAT_RGBA8;
    }
    const bool one_number =
        pass == LIMN_PASS_DEPTH || pass == LIMN_PASS_ID || (pass >= LIMN_PASS_MIP && pass <= LIMN_PASS_COST);
    return one_number ? LIMN_FORMAT_R32F : LIMN_FORMAT_RGBA32F;
}

static bool has_ray_settings(const limn_render_desc *frame) {
    return frame->max_samples != 0 || frame->light_samples != 0 || frame->max_depth != 0 ||
           frame->diffuse_bounces > 0 || frame->min_weight != 0;
}

void frame_warn_of_surprises(const limn_render_desc *frame, const limn_scene *scene,
                             const limn_render_stats *stats, void (*warn)(void *user, const char *message),
                             void *user) {
    if (!stats->visible) {
        const limn_scene_info info = limn_scene_describe(scene);
        const bool own_camera = info.cameras > 0 && frame->view == LIMN_VIEW_DEFAULT &&
                                limn_vec3_length(frame->viewpoint.position) == 0;
        const char *message = "nothing is visible from this side";
        if (info.triangles + info.lines + info.points + info.shapes == 0) {
            message = "nothing is visible: there are no triangles or shapes";
        } else if (frame->region.width != 0) {
            message = "nothing is visible in this region";
        } else if (own_camera) {
            message = "nothing is visible from the file's camera; --view iso frames the whole scene";
        }
        warn(user, message);
    }
    if (frame->engine == LIMN_ENGINE_DEFAULT && stats->rays.eye == 0 && has_ray_settings(frame)) {
        warn(user, "the rasterizer ignores the options for rays; add --engine ray");
    }
}
