// Where the depth maps go: cascades for a directional light, one map for a narrow spot, else a cube.
#include "render/depth_maps.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "image/image.h"

#include <math.h>

enum {
    FINE_CASCADES = 3, // besides the one that holds the whole scene
    CASCADE_RATIO = 3,
    MOST_CASCADE_STEPS = 12,
    BORDER = 8,            // texels around what a map must hold, for the filter and the bias
    MOST_TEXELS = 1 << 26, // of all shadow maps together
};

typedef struct map_plan {
    depth_maps *maps;
    const frame *current;
    limn_box casters; // around the frame's origin
    double closest;   // the depth from which on they need detail
    int32_t size;
    size_t light;
} map_plan;

bool instance_blocks_light(const instance *placed) {
    const limn_material *material = &placed->material->desc;
    return !mesh_has_marks(placed->geometry) &&
           !(material_transmits(material) && material->transmission > 0.5F);
}

static void find_casters(map_plan *plan) {
    const frame *current = plan->current;
    plan->casters = box_empty();
    plan->closest = INFINITY;
    for (size_t i = 0; i < current->prepared->instances.count; i++) {
        const instance *placed = &current->prepared->instances.items[i];
        if (!instance_blocks_light(placed) || box_is_empty(placed->bounds)) {
            continue;
        }
        plan->casters = box_union(plan->casters, placed->bounds);
        const depth_range range = camera_depth_range(&current->camera, placed->bounds);
        if (range.farthest > 0) {
            plan->closest = MIN(plan->closest, MAX(range.nearest, range.farthest / 16));
        }
    }
    const limn_mat4 recentre = limn_mat4_translation(limn_vec3_scale(current->origin, -1));
    if (!box_is_empty(plan->casters)) {
        plan->casters = box_transformed(plan->casters, &recentre);
    }
}

// About two texels to a pixel, unless there are so many lights that they would take too much memory.
static int32_t map_size(const frame *current) {
    size_t casting = 0;
    for (size_t i = 0; i < current->lights.light_count; i++) {
        casting += !current->lights.lights[i].desc.no_shadows;
    }
    int32_t size = 2048;
    while ((size > 512 && size >= 4 * MAX(current->settings.width, current->settings.height)) ||
           (size > 64 && casting * 6 * size * size > MOST_TEXELS)) {
        size /= 2;
    }
    return size;
}

static bool provide_image(limn_context *context, depth_map *map, limn_error *error) {
    const limn_image_desc desc = {
        .width = map->width, .height = map->height, .format = LIMN_FORMAT_R32F, .linear = true};
    map->image = image_create_uncleared(context, &desc, error);
    map->depths = map->image != NULL ? map->image->desc.pixels : NULL;
    return map->image != NULL;
}

static bool add_map(const map_plan *plan, limn_mat4 to_clip, double half_width, limn_error *error) {
    limn_context *context = plan->current->prepared->context;
    depth_maps *maps = plan->maps;
    const depth_map map = {to_clip, 2 * half_width / plan->size, plan->size, plan->size,
                           .light = plan->light};
    return array_push(context, &maps->shadows, map, error) &&
           provide_image(context, &maps->shadows.items[maps->shadows.count - 1], error);
}

static double with_border(const map_plan *plan, double half_width) {
    return half_width * plan->size / (plan->size - 2 * BORDER);
}

static limn_mat4 view_from(limn_vec3 eye, limn_vec3 backwards) {
    return limn_mat4_multiply(
        limn_mat4_look_at((limn_vec3){0}, limn_vec3_scale(backwards, -1), vec3_perpendicular(backwards)),
        limn_mat4_translation(limn_vec3_scale(eye, -1)));
}

// It moves by whole texels of a grid that is fixed in the world, so that edges do not crawl with the camera.
static bool add_cascade(const map_plan *plan, const limn_mat4 *turn, limn_vec3 centre, double radius,
                        limn_error *error) {
    const limn_box box = box_transformed(plan->casters, turn);
    const double half = with_border(plan, radius);
    const double texel = 2 * half / plan->size;
    const double margin = 0.01 * (box.max.z - box.min.z + radius);
    const limn_vec3 origin = limn_mat4_point(turn, plan->current->origin);
    const limn_vec3 back = {origin.x - floor((origin.x + centre.x) / texel + 0.5) * texel,
                            origin.y - floor((origin.y + centre.y) / texel + 0.5) * texel,
                            -box.max.z - 2 * margin};
    const limn_mat4 projection =
        limn_mat4_orthographic(2 * half, 2 * half, margin, box.max.z - box.min.z + 3 * margin);
    const limn_mat4 view = limn_mat4_multiply(limn_mat4_translation(back), *turn);
    return add_map(plan, limn_mat4_multiply(projection, view), half, error);
}

// Each cascade holds a sphere around the near part of the view, whose size no turn of the camera changes.
static bool add_cascades(const map_plan *plan, const prepared_light *light, limn_error *error) {
    const frame *current = plan->current;
    const limn_mat4 turn = view_from((limn_vec3){0}, light->backwards);
    const limn_box box = box_transformed(plan->casters, &turn);
    const double whole = MAX(box.max.x - box.min.x, box.max.y - box.min.y) / 2;
    const double aspect = (double)current->settings.width / current->settings.height;
    const double corner = camera_view_height(&current->camera.desc, 1) / 2 * sqrt(1 + aspect * aspect);
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    // The sphere around the view up to a depth of 1.
    const double unit_radius = corner < 1 ? (1 + corner * corner) / 2 : corner;
    const double least = parallel ? corner : plan->closest * unit_radius;
    const limn_vec3 backwards = limn_mat4_direction(&turn, mat4_column(&current->camera.transform, 2));
    double radius = whole;
    int32_t steps = 0;
    for (; steps < MOST_CASCADE_STEPS && isfinite(plan->closest) && radius / CASCADE_RATIO > least; steps++) {
        radius /= CASCADE_RATIO;
    }
    for (int32_t i = 0; i < MIN(steps, FINE_CASCADES); i++) {
        const double depth = parallel ? plan->closest : radius / MAX(unit_radius, 1);
        if (!add_cascade(plan, &turn, limn_vec3_scale(backwards, -depth), radius, error)) {
            return false;
        }
        radius *= CASCADE_RATIO;
    }
    return !(whole > 0) || add_cascade(plan, &turn, box_centre(box), whole, error);
}

// `spread` is the tangent of the angle from its axis to its sides.
static bool add_pyramid(const map_plan *plan, limn_vec3 apex, limn_vec3 backwards, double spread,
                        limn_error *error) {
    const double half = with_border(plan, spread);
    const double extent = limn_vec3_length(limn_vec3_sub(plan->casters.max, plan->casters.min));
    // A light may lie on a surface, as a lamp's own panel: that must not shadow it.
    const double near = MAX(1e-3 * MIN(limn_vec3_length(apex), extent), MAX(1e-6 * extent, 1e-18));
    const limn_mat4 projection = limn_mat4_perspective(2 * limn_scalar_atan2(half, 1), 1, near, 0);
    return add_map(plan, limn_mat4_multiply(projection, view_from(apex, backwards)), half, error);
}

static bool add_light(map_plan plan, const prepared_light *light, limn_error *error) {
    if (light->desc.type == LIMN_LIGHT_DIRECTIONAL) {
        return add_cascades(&plan, light, error);
    }
    if (light->desc.type == LIMN_LIGHT_SPOT && light->desc.outer_angle < LIMN_PI / 3) {
        return add_pyramid(&plan, light->position, light->backwards,
                           MAX(limn_scalar_tan(light->desc.outer_angle), 1e-3), error);
    }
    plan.size = MIN(plan.size, 1024);
    for (int32_t face = 0; face < 6; face++) {
        const limn_vec3 axis = limn_vec3_scale(axis_direction(LIMN_AXIS_X + face / 2), face % 2 ? -1 : 1);
        if (!add_pyramid(&plan, light->position, axis, 1, error)) {
            return false;
        }
    }
    return true;
}

bool depth_maps_place(depth_maps *maps, const frame *current, const limn_mat4 *to_clip, limn_error *error) {
    const limn_render_desc *settings = &current->settings;
    if (settings->pass != LIMN_PASS_COLOR) {
        return true;
    }
    if (settings->shadows == LIMN_SWITCH_ON) {
        map_plan plan = {maps, current, .size = map_size(current)};
        find_casters(&plan);
        for (; plan.light < current->lights.light_count && !box_is_empty(plan.casters); plan.light++) {
            const prepared_light *light = &current->lights.lights[plan.light];
            if (!light->desc.no_shadows && !add_light(plan, light, error)) {
                return false;
            }
        }
    }
    if (settings->occlusion_distance > 0 && limn_mat4_invert(*to_clip, &maps->view_to_world)) {
        // Of the whole frame, since what lies outside a region dims what is in it.
        maps->view = (depth_map){*to_clip, current->pixel_size, settings->width, .height = settings->height};
        return provide_image(current->prepared->context, &maps->view, error);
    }
    return true;
}

void depth_maps_free(limn_context *context, depth_maps *maps) {
    for (size_t i = 0; i < maps->shadows.count; i++) {
        limn_image_destroy(maps->shadows.items[i].image);
    }
    limn_image_destroy(maps->view.image);
    memory_free(context, maps->shadows.items);
}
