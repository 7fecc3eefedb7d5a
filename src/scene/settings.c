#include "scene/scene.h"

#include "base/vector.h"
#include "scene/presentation.h"

#include <math.h>
#include <string.h>

static bool check_amount(const char *field, float value, limn_error *error) {
    return value >= 0 || value == LIMN_NONE ||
           fail(error, LIMN_ERROR_ARGUMENT, "%s is %g, but must be positive or LIMN_NONE", field, value);
}

bool viewpoint_is_placed(const limn_viewpoint *viewpoint) {
    return limn_vec3_length(limn_vec3_sub(viewpoint->position, viewpoint->target)) != 0;
}

bool viewpoint_is_set(const limn_viewpoint *viewpoint) {
    return viewpoint_is_placed(viewpoint) || viewpoint->fov != 0 || viewpoint->projection != LIMN_PERSPECTIVE;
}

static bool check_placements(const limn_render_desc *desc, limn_error *error) {
    const limn_viewpoint *viewpoint = &desc->viewpoint;
    if (!vec3_is_finite(viewpoint->position) || !vec3_is_finite(viewpoint->target) ||
        !vec3_is_finite(viewpoint->up)) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the viewpoint's position, target and up must be finite");
    }
    if (!(desc->time >= 0 || desc->time == LIMN_NONE) || !isfinite(desc->time + desc->turntable_angle)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "time must be positive or LIMN_NONE, and turntable_angle finite");
    }
    if (!(viewpoint->fov >= 0 && viewpoint->fov < LIMN_PI)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "the viewpoint's fov must be between 0 and 180 degrees (pi radians)");
    }
    for (int32_t i = 0; i < LIMN_MAX_CLIP_PLANES; i++) {
        if (!vec3_is_finite(desc->clip_planes[i].position) || !vec3_is_finite(desc->clip_planes[i].normal)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "clip_planes[%d] must be finite", i);
        }
    }
    for (int32_t i = 0; i < LIMN_MAX_MOVED_LIGHTS; i++) {
        if (!vec3_is_finite(desc->moved_lights[i].position)) {
            return fail(error, LIMN_ERROR_ARGUMENT, "moved_lights[%d].position must be finite", i);
        }
    }
    return check_range("viewpoint.projection", viewpoint->projection, 0, LIMN_ORTHOGRAPHIC, error) &&
           presentation_check(desc, error);
}

bool settings_check(const limn_render_desc *desc, limn_error *error) {
    return check_range("width", desc->width, 0, LIMN_MAX_IMAGE_SIZE, error) &&
           check_range("height", desc->height, 0, LIMN_MAX_IMAGE_SIZE, error) &&
           check_range("format", desc->format, 0, LIMN_FORMAT_R32F, error) &&
           check_range("engine", desc->engine, 0, LIMN_ENGINE_HYBRID, error) &&
           check_range("pass", desc->pass, 0, LIMN_PASS_HIDDEN_LINE, error) &&
           check_range("samples", desc->samples, 0, LIMN_MAX_RAY_SAMPLES, error) &&
           check_range("max_samples", desc->max_samples, 0, LIMN_MAX_RAY_SAMPLES, error) &&
           check_range("light_samples", desc->light_samples, 0, LIMN_MAX_LIGHT_SAMPLES, error) &&
           check_range("max_depth", desc->max_depth, 0, LIMN_MAX_RAY_DEPTH, error) &&
           check_range("point_size", desc->point_size, 0, LIMN_MAX_MARK_SIZE, error) &&
           check_range("line_width", desc->line_width, 0, LIMN_MAX_MARK_SIZE, error) &&
           check_range("diffuse_bounces", desc->diffuse_bounces, LIMN_NONE, LIMN_MAX_DIFFUSE_BOUNCES,
                       error) &&
           check_amount("min_weight", desc->min_weight, error) &&
           check_amount("occlusion_distance", desc->occlusion_distance, error) &&
           check_range("srgb", desc->srgb, 0, LIMN_SWITCH_ON, error) &&
           check_range("ground", desc->ground, 0, LIMN_SWITCH_ON, error) &&
           check_range("shadows", desc->shadows, 0, LIMN_SWITCH_ON, error) &&
           check_range("anisotropy", desc->anisotropy, 0, LIMN_MAX_ANISOTROPY, error) &&
           check_range("filter", desc->filter, 0, LIMN_FILTERING_TRILINEAR, error) &&
           check_range("culling", desc->culling, 0, LIMN_SWITCH_ON, error) && check_placements(desc, error) &&
           check_range("exact_transparency", desc->exact_transparency, 0, LIMN_SWITCH_ON, error) &&
           check_range("view", desc->view, 0, LIMN_VIEW_ISO, error) &&
           check_range("up", desc->up, 0, LIMN_AXIS_Z, error) &&
           check_range("lighting", desc->lighting, 0, LIMN_LIGHTING_BOTH, error) &&
           check_range("background.type", desc->background.type, 0, LIMN_BACKGROUND_ENVIRONMENT, error) &&
           atmosphere_check(desc, error) &&
           check_range("tonemap", desc->tonemap, 0, LIMN_TONEMAP_ACES, error);
}

static bool has_clip_planes(const limn_render_desc *desc) {
    bool any = false;
    for (int32_t i = 0; i < LIMN_MAX_CLIP_PLANES; i++) {
        any |= limn_vec3_length(desc->clip_planes[i].normal) != 0;
    }
    return any;
}

limn_render_desc settings_merge(limn_render_desc desc, const limn_render_desc *defaults) {
#define INHERIT(field) (desc.field = desc.field != 0 ? desc.field : defaults->field)
    INHERIT(format);
    INHERIT(engine);
    INHERIT(pass);
    INHERIT(srgb);
    INHERIT(time);
    INHERIT(animation);
    INHERIT(turntable);
    INHERIT(turntable_angle);
    INHERIT(filter);
    INHERIT(culling);
    INHERIT(stereo.mode);
    INHERIT(stereo.eye_separation);
    INHERIT(stereo.convergence);
    INHERIT(exact_transparency);
    INHERIT(point_size);
    INHERIT(line_width);
    INHERIT(light_samples);
    INHERIT(max_depth);
    INHERIT(diffuse_bounces);
    INHERIT(min_weight);
    INHERIT(occlusion_distance);
    INHERIT(shadows);
    INHERIT(ground);
    INHERIT(anisotropy);
    INHERIT(up);
    INHERIT(lighting);
    INHERIT(exposure);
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
    if (desc.stereo.lens_distortion[0] == 0 && desc.stereo.lens_distortion[1] == 0) {
        memcpy(desc.stereo.lens_distortion, defaults->stereo.lens_distortion,
               sizeof desc.stereo.lens_distortion);
    }
    if (desc.overlay_count == 0) {
        desc.overlays = defaults->overlays;
        desc.overlay_count = defaults->overlay_count;
    }
    if (desc.moved_lights[0].light == 0) {
        memcpy(desc.moved_lights, defaults->moved_lights, sizeof desc.moved_lights);
    }
    if (!has_clip_planes(&desc)) {
        memcpy(desc.clip_planes, defaults->clip_planes, sizeof desc.clip_planes);
    }
    if (desc.shaders.surface == NULL && desc.shaders.deform == NULL) {
        desc.shaders = defaults->shaders;
    }
    if (desc.camera == NULL && desc.view == LIMN_VIEW_DEFAULT && !viewpoint_is_set(&desc.viewpoint)) {
        desc.viewpoint = defaults->viewpoint;
        desc.camera = defaults->camera;
        desc.view = defaults->view;
    }
    if (desc.environment.type == LIMN_ENVIRONMENT_DEFAULT) {
        desc.environment = defaults->environment;
    }
    if (desc.fog.type == LIMN_FOG_DEFAULT) {
        desc.fog = defaults->fog;
    }
    if (desc.background.type == LIMN_BACKGROUND_DEFAULT) {
        desc.background = defaults->background;
    }
    return desc;
}

bool limn_scene_set_defaults(limn_scene *scene, const limn_render_desc *defaults, limn_error *error) {
    limn_render_desc copy = defaults != NULL ? *defaults : (limn_render_desc){0};
    const char **const names[] = {&copy.camera, &copy.animation};
    for (size_t i = 0; i < 2; i++) {
        const char *given = *names[i];
        *names[i] = given != NULL ? scene_keep_name(scene, given, error) : NULL;
        if (given != NULL && *names[i] == NULL) {
            return false;
        }
    }
    if (!settings_check(&copy, error) || !presentation_keep(scene, &copy, error)) {
        return false;
    }
    scene->defaults = defaults != NULL ? settings_merge(copy, &scene->defaults) : copy;
    return true;
}
