#include "render/frame.h"

#include "base/numbers.h"

#include <math.h>

enum {
    DEFAULT_WIDTH = 1024
};

static int32_t image_side(double length) {
    return (int32_t)CLAMP(floor(length + 0.5), 1, LIMN_MAX_IMAGE_SIZE);
}

// A colour that was not chosen for an image without the sRGB curve gets the curve beforehand.
static float encoded(float linear) {
    return (float)limn_linear_to_srgb(linear);
}

static void choose_size(limn_render_desc *settings, double camera_aspect) {
    const double aspect = camera_aspect > 0 ? CLAMP(camera_aspect, 0.25, 8.0) : 4.0 / 3;
    if (settings->width == 0) {
        settings->width = settings->height != 0 ? image_side(settings->height * aspect) : DEFAULT_WIDTH;
    }
    if (settings->height == 0) {
        settings->height = image_side(settings->width / aspect);
    }
    if (settings->region.width == 0 && settings->region.height == 0) {
        settings->region = (limn_rect){0, 0, settings->width, settings->height};
    }
}

static bool check_combination(const limn_render_desc *settings, limn_error *error) {
    const limn_rect r = settings->region;
    if (r.x < 0 || r.y < 0 || r.width < 1 || r.height < 1 || r.width > settings->width - r.x ||
        r.height > settings->height - r.y) {
        return fail(error, LIMN_ERROR_ARGUMENT, "the region %d,%d,%d,%d does not lie within the %dx%d frame",
                    r.x, r.y, r.width, r.height, settings->width, settings->height);
    }
    const bool one_channel =
        pass_is_data(settings->pass) && settings->pass != LIMN_PASS_NORMAL && settings->pass != LIMN_PASS_UV;
    if (settings->format == LIMN_FORMAT_RGBA16 || (settings->format == LIMN_FORMAT_R32F && !one_channel)) {
        return fail(error, LIMN_ERROR_ARGUMENT,
                    "format must be RGBA8, RGBA32F, or R32F for a pass that is one number");
    }
    return true;
}

static limn_render_desc choose_defaults(const prepared_scene *prepared, const limn_render_desc *settings) {
    const bool surrounded = settings->environment.type != LIMN_ENVIRONMENT_DEFAULT;
    const bool needs_tonemap =
        (prepared->physically_based || surrounded) && settings->format == LIMN_FORMAT_RGBA8;
    const bool bounces = settings->diffuse_bounces > 0 && settings->engine >= LIMN_ENGINE_RAY;
    return (limn_render_desc){
        .engine = LIMN_ENGINE_RASTER,
        .pass = LIMN_PASS_COLOR,
        .srgb = LIMN_SWITCH_ON,
        .samples = bounces ? 64 : 4,
        .max_samples = bounces ? 64 : 16,
        .light_samples = bounces ? 1 : 4,
        .max_depth = 10 + MAX(settings->diffuse_bounces, 0),
        .point_size = 3,
        .line_width = 2,
        .min_weight = 0.004F,
        .shadows = settings->engine > LIMN_ENGINE_RASTER || settings->ground == LIMN_SWITCH_ON
                       ? LIMN_SWITCH_ON
                       : LIMN_SWITCH_OFF,
        .anisotropy = 8,
        .up = LIMN_AXIS_Y,
        .lighting = prepared->has_lights || surrounded ? LIMN_LIGHTING_DEFAULT : LIMN_LIGHTING_STUDIO,
        .background = {surrounded ? LIMN_BACKGROUND_ENVIRONMENT : LIMN_BACKGROUND_COLOR,
                       {0.0395F, 0.0437F, 0.0513F}}, // #383b40
        .tonemap = needs_tonemap ? LIMN_TONEMAP_NEUTRAL : LIMN_TONEMAP_NONE,
    };
}

void settings_suit_pass(limn_render_desc *settings) {
    if (settings->pass != LIMN_PASS_COLOR) {
        settings->exposure = 0;
        settings->fog = (limn_fog){0};
    }
    if (pass_is_data(settings->pass)) { // these are data, which averaging or a curve would falsify
        settings->samples = settings->max_samples = 1;
        settings->tonemap = LIMN_TONEMAP_NONE;
        settings->background.color = (limn_rgb){0};
    }
}

bool frame_settings(const prepared_scene *prepared, const limn_render_desc *desc, limn_render_desc *settings,
                    const scene_node **camera, limn_error *error) {
    const limn_scene *scene = prepared->scene;
    *settings = settings_merge(desc != NULL ? *desc : (limn_render_desc){0}, &scene->defaults);
    if (!settings_check(settings, error) || !camera_find(scene, settings, camera, error)) {
        return false;
    }
    choose_size(settings, *camera != NULL ? scene->cameras.items[(*camera)->desc.camera - 1].aspect : 0);

    const limn_render_desc defaults = choose_defaults(prepared, settings);
    const bool own_background = scene->defaults.background.type != LIMN_BACKGROUND_DEFAULT &&
                                (desc == NULL || desc->background.type == LIMN_BACKGROUND_DEFAULT);
    *settings = settings_merge(*settings, &defaults);
    limn_rgb *background = &settings->background.color;
    if (settings->background.type == LIMN_BACKGROUND_TRANSPARENT) { // mirrors still have to show something
        *background = defaults.background.color;
    } else if (settings->srgb == LIMN_SWITCH_OFF && settings->format == LIMN_FORMAT_RGBA8 &&
               !own_background) {
        *background = (limn_rgb){encoded(background->r), encoded(background->g), encoded(background->b)};
    }
    if (settings->pass == LIMN_PASS_COST) {
        settings->engine = LIMN_ENGINE_RAY;
    } else if (pass_needs_rasterizer(settings->pass)) {
        settings->engine = LIMN_ENGINE_RASTER;
        settings->tonemap = LIMN_TONEMAP_NONE;
    }
    if (settings->engine == LIMN_ENGINE_HYBRID) { // the rest of the samples are traced, where they are needed
        settings->max_samples = MAX(settings->max_samples, settings->samples);
        settings->samples = raster_samples(settings);
    }
    settings_suit_pass(settings);
    return check_combination(settings, error);
}

float frame_alpha_cutoff(const frame *current, const limn_material *material) {
    if (material->alpha_mode == LIMN_ALPHA_MASK) {
        return MAX(material->alpha_cutoff, 0);
    }
    // A data pass cannot blend, so it shows a see-through surface wherever that can be seen at all.
    return material_blends(material) && current->settings.pass != LIMN_PASS_COLOR ? 0.5F / 255 : 0;
}

bool material_is_one_sided(const limn_material *material) {
    return !material->double_sided && !material_is_medium(material);
}
