// Turns a request for a picture into a frame, and hands that to an engine.
#include "render/ray/engine.h"

#include "base/context.h"
#include "base/vector.h"
#include "image/image.h"
#include "render/depth_maps.h"
#include "render/outlines.h"
#include "render/overlays.h"
#include "render/stereo.h"

// Framing visits every vertex, so its result is kept for the frames that ask for the same.
typedef struct framed_view {
    limn_render_desc settings; // without a size before the first
    uint64_t selection;        // of animations
    bool has_camera;
    placed_camera camera;
    limn_mat4 cylinder; // for a turntable
} framed_view;

struct limn_renderer {
    prepared_scene prepared;
    ray_scene traced; // built for the first frame that needs it
    framed_view framed;
    light_list lights;
    depth_maps maps;
    sky map;
    limn_vec3 light_origin;
    limn_image *image, *eye_image;
    limn_render_stats stats;
};

limn_renderer *limn_renderer_create(limn_context *context, const limn_scene *scene, limn_error *error) {
    if (scene == NULL) {
        fail(error, LIMN_ERROR_ARGUMENT, "scene is NULL");
        return NULL;
    }
    const double start = clock_ms();
    limn_renderer *renderer = memory_zeroed(context, 1, sizeof *renderer, error);
    if (renderer == NULL || !prepared_scene_init(&renderer->prepared, context, scene, error)) {
        limn_renderer_destroy(renderer);
        return NULL;
    }
    renderer->stats.prepare_ms = clock_ms() - start;
    return renderer;
}

void limn_renderer_destroy(limn_renderer *renderer) {
    if (renderer != NULL) {
        limn_context *context = renderer->prepared.context;
        limn_image_destroy(renderer->image);
        limn_image_destroy(renderer->eye_image);
        memory_free(context, renderer->lights.items);
        depth_maps_free(context, &renderer->maps);
        sky_free(&renderer->map);
        ray_scene_free(context, &renderer->traced);
        prepared_scene_free(&renderer->prepared);
        memory_free(context, renderer);
    }
}

static bool is_same_framing(const limn_render_desc *a, const limn_render_desc *b) {
    return a->view == b->view && a->up == b->up && a->width == b->width && a->height == b->height &&
           a->turntable == b->turntable && a->viewpoint.fov == b->viewpoint.fov &&
           a->viewpoint.projection == b->viewpoint.projection;
}

static placed_camera place_camera(limn_renderer *renderer, const limn_render_desc *settings,
                                  const scene_node *node) {
    prepared_scene *prepared = &renderer->prepared;
    framed_view *framed = &renderer->framed;
    if (!is_same_framing(&framed->settings, settings) ||
        framed->selection != prepared->posed.selection_count) {
        *framed = (framed_view){*settings, prepared->posed.selection_count,
                                .cylinder = settings->turntable ? turntable_cylinder(prepared, settings->up)
                                                                : limn_mat4_identity()};
    }
    const bool is_view = node == NULL && !viewpoint_is_placed(&settings->viewpoint);
    if (is_view && !framed->has_camera) {
        framed->camera = camera_framing(prepared, settings, settings->turntable ? &framed->cylinder : NULL);
        framed->has_camera = true;
    }
    placed_camera camera = framed->camera;
    if (!is_view) {
        camera = node != NULL ? camera_from_node(prepared->scene, node, settings->height)
                              : camera_from_viewpoint(prepared, settings);
    }
    if (settings->turntable) { // it is the camera that goes round, the other way
        const limn_vec3 centre = mat4_column(&framed->cylinder, 3);
        const limn_mat4 turn =
            limn_mat4_multiply(limn_mat4_translation(centre),
                               limn_mat4_rotation(axis_direction(settings->up), -settings->turntable_angle));
        camera.transform = limn_mat4_multiply(
            turn, limn_mat4_multiply(limn_mat4_translation(limn_vec3_scale(centre, -1)), camera.transform));
    }
    return camera;
}

// The last frame's image serves again if it has the right shape.
static bool provide_image(frame *current, limn_image **kept, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    const limn_image_desc wanted = {
        .width = settings->region.width,
        .height = settings->region.height,
        .format = settings->format,
        .linear = pass_is_data(settings->pass) || format_is_float(settings->format) ||
                  settings->srgb == LIMN_SWITCH_OFF,
    };
    const limn_image_desc *have = *kept != NULL ? &(*kept)->desc : NULL;
    if (have == NULL || have->width != wanted.width || have->height != wanted.height ||
        have->format != wanted.format || have->linear != wanted.linear) {
        limn_image_destroy(*kept);
        *kept = image_create_uncleared(current->prepared->context, &wanted, error);
    }
    current->image = *kept;
    return *kept != NULL;
}

// All but the image. Only with `builds` does the ray engine get its tracer, and the frame that one's origin.
static bool prepare_eye(limn_renderer *renderer, const limn_render_desc *desc, bool builds, stereo_eye eye,
                        frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    const scene_node *camera_node = NULL;
    if (!frame_settings(&renderer->prepared, desc, &current->settings, &camera_node, error) ||
        !prepared_scene_set_time(&renderer->prepared, settings, error)) {
        return false;
    }
    prepared_scene_apply_settings(&renderer->prepared, settings);
    current->prepared = &renderer->prepared;
    current->maps = &renderer->maps;
    if (eye != EYE_MIDDLE) {
        stereo_narrow(&current->settings, eye);
    }
    current->camera = place_camera(renderer, settings, camera_node);
    posed_scene_face(&renderer->prepared.posed, &current->camera.transform);
    current->pixel_size = camera_view_height(&current->camera.desc, 1) / settings->height;
    if (eye != EYE_MIDDLE && !stereo_move_camera(current, eye, error)) {
        return false;
    }
    current->origin = mat4_column(&current->camera.transform, 3);
    current->depths = camera_depth_range(&current->camera, renderer->prepared.bounds);
    if (settings->engine != LIMN_ENGINE_RASTER && builds) {
        if (!ray_scene_update(&renderer->traced, current, error)) {
            return false;
        }
        current->origin = renderer->traced.origin;
    }
    renderer->light_origin = current->origin;
    current->kept = clip_region_of(settings, current->origin);

    current->finish.tonemap = settings->tonemap;
    current->finish.exposure = settings->exposure;
    if (settings->background.type != LIMN_BACKGROUND_TRANSPARENT) {
        const limn_rgb color = settings->background.color;
        current->finish.background = (limn_rgba){color.r, color.g, color.b, 1};
    }
    return frame_place_lights(current, &renderer->lights, error);
}

static bool provide_environment(limn_renderer *renderer, frame *current, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    if (settings->environment.type == LIMN_ENVIRONMENT_DEFAULT || settings->pass != LIMN_PASS_COLOR) {
        return true;
    }
    environment *surroundings = &current->lights.surroundings;
    surroundings->map = &renderer->map;
    surroundings->shows_map = settings->background.type == LIMN_BACKGROUND_ENVIRONMENT;
    return sky_update(&renderer->map, renderer->prepared.context, renderer->prepared.scene,
                      &settings->environment, axis_direction(settings->up), error);
}

static bool prepare_frame(limn_renderer *renderer, const limn_render_desc *desc, bool builds, frame *current,
                          limn_error *error) {
    return prepare_eye(renderer, desc, builds, EYE_MIDDLE, current, error);
}

static bool draw_frame(limn_renderer *renderer, const frame *current, limn_error *error) {
    const bool drawn = current->settings.engine != LIMN_ENGINE_RASTER
                           ? ray_engine_draw(current, &renderer->traced, &renderer->stats, error)
                           : raster_engine_draw(current, &renderer->stats, error);
    return drawn && outlines_draw(current, &renderer->traced, error) && overlays_draw(current, error);
}

typedef struct eye_progress {
    const limn_render_desc *whole;
    stereo_eye eye;
} eye_progress;

static bool report_eye_progress(void *user, double fraction_done) {
    const eye_progress *of = user;
    return of->whole->progress(of->whole->progress_user, (fraction_done + (of->eye == EYE_RIGHT)) / 2);
}

static bool draw_eyes(limn_renderer *renderer, const limn_render_desc *desc, const frame *whole,
                      limn_error *error) {
    limn_render_stats sum = renderer->stats;
    for (stereo_eye eye = EYE_LEFT; eye <= EYE_RIGHT; eye++) {
        frame current = {0};
        if (!prepare_eye(renderer, desc, true, eye, &current, error) ||
            !provide_environment(renderer, &current, error) ||
            !provide_image(&current, &renderer->eye_image, error)) {
            return false;
        }
        eye_progress progress = {&whole->settings, eye};
        current.settings.progress = whole->settings.progress != NULL ? report_eye_progress : NULL;
        current.settings.progress_user = &progress;
        renderer->stats = (limn_render_stats){.prepare_ms = renderer->stats.prepare_ms};
        if (!draw_frame(renderer, &current, error)) {
            return false;
        }
        stereo_add_stats(&sum, &renderer->stats);
        stereo_compose(whole, eye, &current);
    }
    renderer->stats = sum;
    return true;
}

const limn_image *limn_renderer_draw(limn_renderer *renderer, const limn_render_desc *desc,
                                     limn_error *error) {
    const double start = clock_ms();
    frame current = {0};
    if (!prepare_frame(renderer, desc, true, &current, error) ||
        !provide_environment(renderer, &current, error) ||
        !provide_image(&current, &renderer->image, error)) {
        return NULL;
    }
    const double prepared = clock_ms();
    renderer->stats = (limn_render_stats){.prepare_ms = renderer->stats.prepare_ms + (prepared - start)};
    const bool drawn = stereo_is_on(&current.settings) ? draw_eyes(renderer, desc, &current, error)
                                                       : draw_frame(renderer, &current, error);
    renderer->stats.render_ms = clock_ms() - prepared;
    return drawn ? renderer->image : NULL;
}

limn_render_stats limn_renderer_stats(const limn_renderer *renderer) {
    return renderer->stats;
}

bool limn_renderer_plan(limn_renderer *renderer, const limn_render_desc *desc, limn_frame_info *info,
                        limn_error *error) {
    frame current = {0};
    if (!prepare_frame(renderer, desc, false, &current, error)) {
        return false;
    }
    current.settings.exposure = current.settings.exposure != 0 ? current.settings.exposure : 1;
    *info = (limn_frame_info){
        .settings = current.settings,
        .camera = current.camera.desc,
        .camera_to_world = current.camera.transform,
        .projection = frame_projection(&current),
        .bounds = renderer->prepared.bounds,
        .duration = renderer->prepared.posed.duration,
        .light_count = (uint32_t)current.lights.light_count,
    };
    return true;
}

limn_placed_light limn_renderer_light(const limn_renderer *renderer, uint32_t light) {
    if (light < 1 || light > renderer->lights.count) {
        return (limn_placed_light){0};
    }
    const prepared_light *placed = &renderer->lights.items[light - 1];
    return (limn_placed_light){placed->desc.type,
                               placed->desc.type == LIMN_LIGHT_DIRECTIONAL
                                   ? placed->backwards
                                   : limn_vec3_add(placed->position, renderer->light_origin)};
}

bool limn_renderer_pick(limn_renderer *renderer, const limn_render_desc *desc, double x, double y,
                        limn_pick *pick, limn_error *error) {
    limn_render_desc with_rays = desc != NULL ? *desc : (limn_render_desc){0};
    with_rays.engine = LIMN_ENGINE_RAY;
    with_rays.pass = LIMN_PASS_ID;
    frame current = {0};
    if (!prepare_frame(renderer, &with_rays, true, &current, error)) {
        return false;
    }
    *pick = ray_engine_pick(&current, &renderer->traced, x, y);
    return true;
}

limn_image *limn_render(limn_context *context, const limn_scene *scene, const limn_render_desc *desc,
                        limn_error *error) {
    limn_renderer *renderer = limn_renderer_create(context, scene, error);
    limn_image *image = NULL;
    if (renderer != NULL && limn_renderer_draw(renderer, desc, error) != NULL) {
        image = renderer->image;
        renderer->image = NULL;
    }
    limn_renderer_destroy(renderer);
    return image;
}
