#include "scene/scene.h"

static bool check_amount(const char *field, float value, limn_error *error) {
    return value >= 0 || value == LIMN_NONE ||
           fail(error, LIMN_ERROR_ARGUMENT, "%s is %g, but must be positive or LIMN_NONE", field, value);
}

bool settings_check(const limn_render_desc *desc, limn_error *error) {
    return check_range("width", desc->width, 0, LIMN_MAX_IMAGE_SIZE, error) &&
           check_range("height", desc->height, 0, LIMN_MAX_IMAGE_SIZE, error) &&
           check_range("format", desc->format, 0, LIMN_FORMAT_R32F, error) &&
           check_range("engine", desc->engine, 0, LIMN_ENGINE_RAY, error) &&
           check_range("pass", desc->pass, 0, LIMN_PASS_ID, error) &&
           check_range("samples", desc->samples, 0, LIMN_MAX_RAY_SAMPLES, error) &&
           check_range("max_samples", desc->max_samples, 0, LIMN_MAX_RAY_SAMPLES, error) &&
           check_range("light_samples", desc->light_samples, 0, LIMN_MAX_LIGHT_SAMPLES, error) &&
           check_range("max_depth", desc->max_depth, 0, LIMN_MAX_RAY_DEPTH, error) &&
           check_amount("min_weight", desc->min_weight, error) &&
           check_amount("occlusion_distance", desc->occlusion_distance, error) &&
           check_range("srgb", desc->srgb, 0, LIMN_SWITCH_ON, error) &&
           check_range("shadows", desc->shadows, 0, LIMN_SWITCH_ON, error) &&
           check_range("anisotropy", desc->anisotropy, 0, LIMN_MAX_ANISOTROPY, error) &&
           check_range("view", desc->view, 0, LIMN_VIEW_ISO, error) &&
           check_range("up", desc->up, 0, LIMN_AXIS_Z, error) &&
           check_range("lighting", desc->lighting, 0, LIMN_LIGHTING_BOTH, error) &&
           check_range("background.type", desc->background.type, 0, LIMN_BACKGROUND_TRANSPARENT, error) &&
           check_range("tonemap", desc->tonemap, 0, LIMN_TONEMAP_ACES, error);
}

limn_render_desc settings_merge(limn_render_desc desc, const limn_render_desc *defaults) {
#define INHERIT(field) (desc.field = desc.field != 0 ? desc.field : defaults->field)
    INHERIT(format);
    INHERIT(engine);
    INHERIT(pass);
    INHERIT(srgb);
    INHERIT(light_samples);
    INHERIT(max_depth);
    INHERIT(min_weight);
    INHERIT(occlusion_distance);
    INHERIT(shadows);
    INHERIT(anisotropy);
    INHERIT(up);
    INHERIT(lighting);
    INHERIT(tonemap);
#undef INHERIT
    // Fields that only make sense together are inherited together.
    if (desc.width == 0 && desc.height == 0) {
        desc.width = defaults->width;
        desc.height = defaults->height;
    }
    if (desc.samples == 0) {
        desc.samples = defaults->samples;
        desc.max_samples = desc.max_samples != 0 ? desc.max_samples : defaults->max_samples;
    }
    if (desc.region.width == 0 && desc.region.height == 0) {
        desc.region = defaults->region;
    }
    if (desc.camera == NULL && desc.view == LIMN_VIEW_DEFAULT) {
        desc.camera = defaults->camera;
        desc.view = defaults->view;
    }
    if (desc.background.type == LIMN_BACKGROUND_DEFAULT) {
        desc.background = defaults->background;
    }
    return desc;
}

bool limn_scene_set_defaults(limn_scene *scene, const limn_render_desc *defaults, limn_error *error) {
    limn_render_desc copy = defaults != NULL ? *defaults : (limn_render_desc){0};
    if (copy.camera != NULL) {
        copy.camera = scene_keep_name(scene, copy.camera, error);
        if (copy.camera == NULL) {
            return false;
        }
    }
    if (!settings_check(&copy, error)) {
        return false;
    }
    scene->defaults = copy;
    return true;
}
