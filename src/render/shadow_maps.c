// Where the shadow maps go: cascades for a directional light, one pyramid for a light that shines one way or
// stands well clear of the scene, and else a cube.
#include "render/shadow_maps.h"

#include "base/numbers.h"
#include "base/vector.h"
#include "image/image.h"

#include <math.h>

enum {
    FINE_CASCADES = 4, // besides the one that holds the whole scene
    MOST_HALVINGS = 20,
    BORDER = 8,            // texels around what a map must hold, for the filter and the bias
    MOST_TEXELS = 1 << 26, // of all shadow maps together
};

static const double WIDEST_SPREAD = 1.7; // a tangent: beyond 60 degrees a cube spends its texels better

// Positions here are from the maps' anchor.
typedef struct map_plan {
    shadow_maps *maps;
    const frame *current;
    limn_vec3 eye;
    limn_box casters;
    double nearest; // the distance from which on the camera needs detail; infinite if it sees no caster
    bool lasts;     // the casters' triangles do not depend on the camera
    int32_t size;
    size_t light, placed;
} map_plan;

bool instance_blocks_light(const instance *placed) {
    const limn_material *material = &placed->material->desc;
    return !mesh_has_marks(placed->geometry) && material->alpha_mode != LIMN_ALPHA_ADD &&
           !(material_transmits(material) && material->transmission > 0.5F);
}

static double diagonal(limn_box box) {
    return limn_vec3_length(limn_vec3_sub(box.max, box.min));
}

static double distance_to(limn_box box, limn_vec3 p) {
    const limn_vec3 nearest = {CLAMP(p.x, box.min.x, box.max.x), CLAMP(p.y, box.min.y, box.max.y),
                               CLAMP(p.z, box.min.z, box.max.z)};
    return limn_vec3_length(limn_vec3_sub(nearest, p));
}

static double power_of_two_above(double value) {
    int exponent = 0;
    (void)frexp(value, &exponent);
    return ldexp(1, exponent);
}

static limn_vec3 round_down(limn_vec3 v, double cell) {
    return (limn_vec3){floor(v.x / cell) * cell, floor(v.y / cell) * cell, floor(v.z / cell) * cell};
}

// The box grows to a coarse grid, so that the maps keep still while things move about in it.
static void anchor_casters(map_plan *plan, limn_box box) {
    const double cell = power_of_two_above(diagonal(box)) / 64;
    box = (limn_box){round_down(box.min, cell),
                     limn_vec3_scale(round_down(limn_vec3_scale(box.max, -1), cell), -1)};
    const limn_vec3 anchor = box_centre(box);
    plan->maps->anchor = anchor;
    plan->casters = (limn_box){limn_vec3_sub(box.min, anchor), limn_vec3_sub(box.max, anchor)};
    plan->eye = limn_vec3_sub(plan->current->origin, anchor);
}

// False if there are none.
static bool find_casters(map_plan *plan) {
    const frame *current = plan->current;
    const prepared_scene *prepared = current->prepared;
    limn_box box = box_empty();
    plan->nearest = INFINITY;
    plan->lasts = current->settings.shaders.deform == NULL && current->kept.count == 0 &&
                  prepared->posed.longest_life == 0; // particles face the camera
    for (size_t i = 0; i < prepared->instances.count; i++) {
        const instance *placed = &prepared->instances.items[i];
        if (!instance_blocks_light(placed)) {
            continue;
        }
        // Other shapes get as many triangles as the camera needs.
        const limn_shape_type shape = placed->node->desc.shape.type;
        plan->lasts &= placed->geometry != NULL || shape == LIMN_SHAPE_BOX || shape == LIMN_SHAPE_SQUARE;
        const depth_range range = camera_depth_range(&current->camera, placed->bounds);
        if (!box_is_empty(placed->bounds) && range.farthest > 0) {
            plan->nearest =
                MIN(plan->nearest, MAX(distance_to(placed->bounds, current->origin), range.farthest / 16));
        }
        box = box_union(box, placed->bounds);
    }
    if (box_is_empty(box) || !(diagonal(box) > 0)) {
        return false;
    }
    anchor_casters(plan, box);
    return true;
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

static bool is_same_transform(const limn_mat4 *a, const limn_mat4 *b) {
    bool same = true;
    for (int32_t i = 0; i < 16; i++) {
        same &= a->m[i / 4][i % 4] == b->m[i / 4][i % 4];
    }
    return same;
}

// It takes over the image of the last frame's map in its place, and if it can what that shows.
static bool add_map(map_plan *plan, shadow_map map, limn_error *error) {
    limn_context *context = plan->current->prepared->context;
    shadow_maps *maps = plan->maps;
    if (plan->placed == maps->list.count && !array_push(context, &maps->list, (shadow_map){0}, error)) {
        return false;
    }
    shadow_map *old = &maps->list.items[plan->placed++];
    map.from_origin = limn_mat4_multiply(map.from_anchor, limn_mat4_translation(plan->eye));
    limn_mat4 inverse = {0};
    (void)limn_mat4_invert(map.from_origin, &inverse); // without one, all planes count as level
    map.for_planes = limn_mat4_transpose(inverse);
    map.light = plan->light;
    map.lasts &= plan->lasts;
    if (old->image != NULL && old->width == map.width && old->height == map.height) {
        map.image = old->image;
        map.is_drawn = old->is_drawn && old->lasts && map.lasts &&
                       is_same_transform(&old->from_anchor, &map.from_anchor);
    } else {
        const limn_image_desc desc = {
            .width = map.width, .height = map.height, .format = LIMN_FORMAT_R32F, .linear = true};
        limn_image_destroy(old->image);
        map.image = image_create_uncleared(context, &desc, error);
    }
    map.depths = map.image != NULL ? map.image->desc.pixels : NULL;
    *old = map;
    return map.image != NULL;
}

static limn_mat4 view_from(limn_vec3 eye, limn_vec3 backwards) {
    return limn_mat4_multiply(
        limn_mat4_look_at((limn_vec3){0}, limn_vec3_scale(backwards, -1), vec3_perpendicular(backwards)),
        limn_mat4_translation(limn_vec3_scale(eye, -1)));
}

// Along one axis of a cascade: as many texels as the casters need, as near to `*centre` as leaves none to
// waste. It moves by whole texels of a grid that is fixed in the world, so that edges do not crawl.
static int32_t fit_axis(const map_plan *plan, const shadow_map *map, double low, double high,
                        double *centre) {
    const double texel = map->texel_size;
    const int32_t margin = BORDER + map->fade;
    const int32_t needed = (int32_t)MIN(ceil((high - low) / texel) + 2 * margin, plan->size);
    const int32_t count = ROUND_UP(needed, 64);
    const double slack = MAX((high - low - (count - 2 * margin) * texel) / 2, 0);
    const double middle = (low + high) / 2;
    *centre = floor(CLAMP(*centre, middle - slack, middle + slack) / texel + 0.5) * texel;
    return count;
}

// `centre` is in the light's space, into which `turn` leads.
static bool add_cascade(map_plan *plan, const limn_mat4 *turn, limn_vec3 centre, shadow_map map,
                        limn_error *error) {
    const limn_box box = box_transformed(plan->casters, turn);
    map.width = fit_axis(plan, &map, box.min.x, box.max.x, &centre.x);
    map.height = fit_axis(plan, &map, box.min.y, box.max.y, &centre.y);
    const double margin = 0.01 * (box.max.z - box.min.z + map.texel_size * plan->size);
    const limn_mat4 projection = limn_mat4_orthographic(
        map.width * map.texel_size, map.height * map.texel_size, margin, box.max.z - box.min.z + 3 * margin);
    const limn_mat4 back = limn_mat4_translation((limn_vec3){-centre.x, -centre.y, -box.max.z - 2 * margin});
    map.from_anchor = limn_mat4_multiply(projection, limn_mat4_multiply(back, *turn));
    return add_map(plan, map, error);
}

// How often a length can be halved and stay above `least`.
static int32_t halvings(double length, double least) {
    int32_t count = 0;
    while (count < MOST_HALVINGS && ldexp(length, -count - 1) > least) {
        count++;
    }
    return count;
}

// The last cascade holds all casters. Each finer one holds a sphere around the near part of the view, and has
// texels that are smaller by a power of two: no move or turn of the camera changes their size by a little.
static bool add_cascades(map_plan *plan, const prepared_light *light, limn_error *error) {
    const frame *current = plan->current;
    const limn_mat4 turn = view_from((limn_vec3){0}, light->backwards);
    const limn_box box = box_transformed(plan->casters, &turn);
    const double texel = MAX(box.max.x - box.min.x, box.max.y - box.min.y) / (plan->size - 2 * BORDER);
    const int32_t fade = plan->size / 32;
    const double radius = texel * (0.5 * plan->size - BORDER);

    const double aspect = (double)current->settings.width / current->settings.height;
    const double corner = camera_view_height(&current->camera.desc, 1) / 2 * sqrt(1 + aspect * aspect);
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    // The sphere around the view up to a depth of 1.
    const double unit_radius = corner < 1 ? (1 + corner * corner) / 2 : corner;
    const int32_t finest =
        isfinite(plan->nearest) ? halvings(radius, parallel ? corner : plan->nearest * unit_radius) : 0;

    const limn_vec3 eye = limn_mat4_point(&turn, plan->eye);
    const limn_vec3 backwards = limn_mat4_direction(&turn, mat4_column(&current->camera.transform, 2));
    for (int32_t i = 0; i < MIN(finest, FINE_CASCADES); i++) {
        // Each is twice as wide as the one before, but the last goes half of the way to the whole.
        const double scale = ldexp(1, (i < FINE_CASCADES - 1 ? i : (i + finest) / 2) - finest);
        const double depth =
            parallel ? plan->nearest
                     : MAX(radius * scale / MAX(unit_radius, 1), plan->nearest + radius * scale / 4);
        if (!add_cascade(plan, &turn, limn_vec3_sub(eye, limn_vec3_scale(backwards, depth)),
                         (shadow_map){.texel_size = texel * scale, .fade = fade}, error)) {
            return false;
        }
    }
    const bool follows_camera = plan->light < STUDIO_LIGHTS &&
                                current->settings.lighting != LIMN_LIGHTING_DEFAULT &&
                                current->settings.lighting != LIMN_LIGHTING_SCENE;
    return !(texel > 0) || add_cascade(plan, &turn, box_centre(box),
                                       (shadow_map){.texel_size = texel, .lasts = !follows_camera}, error);
}

// What a light sees in one direction.
typedef struct pyramid {
    limn_vec3 apex, backwards;
    double spread; // the tangent of the angle from its axis to its sides
    double near;
} pyramid;

static bool add_pyramid(map_plan *plan, pyramid view, int32_t size, limn_error *error) {
    const double half = MAX(view.spread, 1e-6) * size / (size - 2 * BORDER);
    const limn_mat4 projection = limn_mat4_perspective(2 * limn_scalar_atan2(half, 1), 1, view.near, 0);
    const shadow_map map = {.from_anchor =
                                limn_mat4_multiply(projection, view_from(view.apex, view.backwards)),
                            .texel_size = 2 * half / size,
                            .width = size,
                            .height = size,
                            .lasts = true};
    return add_map(plan, map, error);
}

// A light may lie on a surface, as a lamp's own panel: that must not shadow it. So it sees nothing within a
// thousandth of the distance to the casters. The harmonic mean of those is not swayed by a vast floor.
static double near_distance(const map_plan *plan, limn_vec3 apex) {
    const prepared_scene *prepared = plan->current->prepared;
    const limn_vec3 in_world = limn_vec3_add(apex, plan->maps->anchor);
    double count = 0;
    double nearness = 0;
    for (size_t i = 0; i < prepared->instances.count; i++) {
        const limn_box bounds = prepared->instances.items[i].bounds;
        if (!box_is_empty(bounds) && diagonal(bounds) > 0) {
            count++;
            nearness += 1 / diagonal(box_including(bounds, in_world));
        }
    }
    return MAX(1e-3 * count / nearness, MAX(1e-6 * diagonal(plan->casters), 1e-18));
}

// The spread that holds all casters; infinite unless they are all in front.
static double spread_of_casters(const map_plan *plan, const pyramid *view) {
    const limn_mat4 to_light = view_from(view->apex, view->backwards);
    double spread = 0;
    for (int32_t corner = 0; corner < 8; corner++) {
        const limn_vec3 p = limn_mat4_point(&to_light, box_corner(plan->casters, corner));
        spread = p.z < 0 ? MAX(spread, MAX(fabs(p.x), fabs(p.y)) / -p.z) : INFINITY;
    }
    return spread;
}

static bool add_cube(map_plan *plan, pyramid view, limn_error *error) {
    view.spread = 1;
    for (int32_t face = 0; face < 6; face++) {
        view.backwards = limn_vec3_scale(axis_direction(LIMN_AXIS_X + face / 2), face % 2 ? -1 : 1);
        const limn_vec3 farthest = face % 2 ? plan->casters.max : plan->casters.min;
        const bool faces_casters = limn_vec3_dot(limn_vec3_sub(farthest, view.apex), view.backwards) < 0;
        if (faces_casters && !add_pyramid(plan, view, MIN(plan->size, 1024), error)) {
            return false;
        }
    }
    return true;
}

static bool add_light(map_plan *plan, const prepared_light *light, limn_error *error) {
    if (light->desc.type == LIMN_LIGHT_DIRECTIONAL) {
        return add_cascades(plan, light, error);
    }
    // The position has come by way of the camera's. Rounding takes away the trace that this left.
    const double cell = ldexp(power_of_two_above(diagonal(plan->casters)), -32);
    const limn_vec3 half_cell = {cell / 2, cell / 2, cell / 2};
    pyramid view = {.apex =
                        round_down(limn_vec3_add(limn_vec3_add(light->position, plan->eye), half_cell), cell),
                    .spread = INFINITY};
    view.near = near_distance(plan, view.apex);
    if (limn_vec3_length(view.apex) > 0) {
        view.backwards = limn_vec3_normalize(view.apex);
        view.spread = spread_of_casters(plan, &view);
    }
    if (light->desc.type == LIMN_LIGHT_SPOT && light->desc.outer_angle < LIMN_PI / 3 &&
        limn_scalar_tan(light->desc.outer_angle) < view.spread) {
        view.backwards = light->backwards;
        view.spread = limn_scalar_tan(light->desc.outer_angle);
    }
    return view.spread < WIDEST_SPREAD ? add_pyramid(plan, view, plan->size, error)
                                       : add_cube(plan, view, error);
}

// A new pose moves the casters, and other filtering changes the outline of cut-outs.
static void forget_if_changed(shadow_maps *maps, const frame *current) {
    const limn_render_desc *settings = &current->settings;
    const bool same = maps->pose == current->prepared->posed.pose_count && maps->filter == settings->filter &&
                      maps->anisotropy == settings->anisotropy;
    for (size_t i = 0; i < maps->list.count; i++) {
        maps->list.items[i].is_drawn &= same;
    }
    maps->pose = current->prepared->posed.pose_count;
    maps->filter = settings->filter;
    maps->anisotropy = settings->anisotropy;
}

static void keep_first(shadow_maps *maps, size_t count) {
    while (maps->list.count > count) {
        limn_image_destroy(maps->list.items[--maps->list.count].image);
    }
}

bool shadow_maps_place(shadow_maps *maps, const frame *current, limn_error *error) {
    map_plan plan = {maps, current, .size = map_size(current)};
    const bool casts = current->settings.pass == LIMN_PASS_COLOR &&
                       current->settings.shadows == LIMN_SWITCH_ON && find_casters(&plan);
    forget_if_changed(maps, current);
    bool ok = true;
    for (; ok && casts && plan.light < current->lights.light_count; plan.light++) {
        const prepared_light *light = &current->lights.lights[plan.light];
        ok = light->desc.no_shadows || add_light(&plan, light, error);
    }
    keep_first(maps, plan.placed);
    return ok;
}

void shadow_maps_free(limn_context *context, shadow_maps *maps) {
    keep_first(maps, 0);
    memory_free(context, maps->list.items);
}
