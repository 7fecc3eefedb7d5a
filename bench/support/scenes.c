#include "support/scenes.h"

#include "scene/scene.h"
#include "support/measure.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAP_SIZE = 1024,
    LAYERS = 10,
    DRAWS_A_SIDE = 100,
    PAINTS = 16,
};

static const limn_render_desc FRAME = {
    .width = FRAME_WIDTH,
    .height = FRAME_HEIGHT,
    .samples = 1,
    .anisotropy = 1,
    .animation = "none",
    .lighting = LIMN_LIGHTING_SCENE,
    .tonemap = LIMN_TONEMAP_NONE,
    .background = {.type = LIMN_BACKGROUND_COLOR},
};

static const limn_vec3 UP = {0, 1, 0};

static limn_id checked(limn_id id, const limn_error *error) {
    require(id != 0, error->message);
    return id;
}

static timed_scene begin_scene(limn_context *context, const char *name, double least_psnr) {
    limn_error error;
    const timed_scene timed = {name, limn_scene_create(context, &error), FRAME, least_psnr};
    require(timed.scene != NULL, error.message);
    return timed;
}

static void add_node(limn_scene *scene, limn_node_desc node) {
    limn_error error;
    checked(limn_scene_add_node(scene, &node, &error), &error);
}

static limn_id add_image(limn_scene *scene, limn_image *image) {
    limn_error error;
    return checked(limn_scene_add_image(scene, image, &error), &error);
}

static limn_id add_material(limn_scene *scene, const limn_material *material) {
    limn_error error;
    return checked(limn_scene_add_material(scene, material, &error), &error);
}

static void add_light(limn_scene *scene, limn_light_desc light, limn_vec3 from) {
    limn_error error;
    add_node(scene, (limn_node_desc){.light = checked(limn_scene_add_light(scene, &light, &error), &error),
                                     .transform = limn_mat4_aim(from, (limn_vec3){0}, UP)});
}

static void add_ambient_light(limn_scene *scene) {
    add_light(scene, (limn_light_desc){.type = LIMN_LIGHT_AMBIENT, .intensity = {0.15F, 0.17F, 0.22F}},
              (limn_vec3){0, 0, 1});
}

static void add_daylight(limn_scene *scene) {
    add_light(scene, (limn_light_desc){.type = LIMN_LIGHT_DIRECTIONAL, .intensity = {2.4F, 2.2F, 2}},
              (limn_vec3){1, 3, 2});
    add_ambient_light(scene);
}

// The normal and the tangent come from the surface's own change, a small step to either side.
static limn_id add_surface(limn_scene *scene, surface_function *shape, int32_t columns, int32_t rows) {
    workload grid = workload_grids("", shape, 1, columns, rows);
    float *normals = allocate(grid.vertex_count, 3 * sizeof(float));
    float *tangents = allocate(grid.vertex_count, 4 * sizeof(float));
    const double step = 1e-5;
    for (size_t i = 0; i < grid.vertex_count; i++) {
        const size_t row = i / (columns + 1);
        const double s = (double)(i % (columns + 1)) / columns;
        const double t = (double)row / rows;
        const limn_vec3 along_s =
            limn_vec3_sub(shape(0, s + step, t).position, shape(0, s - step, t).position);
        const limn_vec3 along_t =
            limn_vec3_sub(shape(0, s, t + step).position, shape(0, s, t - step).position);
        limn_vec3_store(limn_vec3_normalize(limn_vec3_cross(along_s, along_t)), normals + i * 3);
        limn_vec3_store(limn_vec3_normalize(along_s), tangents + i * 4);
        tangents[i * 4 + 3] = -1;
    }
    limn_mesh_desc desc = workload_mesh(&grid);
    desc.normals = normals;
    desc.tangents = tangents;
    limn_error error;
    const limn_id id = checked(limn_scene_add_mesh(scene, &desc, &error), &error);
    free(normals);
    free(tangents);
    workload_free(&grid);
    return id;
}

static surface_point ring(int32_t surface, double s, double t) {
    (void)surface;
    const double radius = 1 + 0.4 * cos(t * 2 * LIMN_PI);
    return (surface_point){
        {radius * cos(s * 2 * LIMN_PI), radius * sin(s * 2 * LIMN_PI), 0.4 * sin(t * 2 * LIMN_PI)}, s * 2, t};
}

static surface_point square(int32_t surface, double s, double t) {
    (void)surface;
    return (surface_point){{s * 2 - 1, t * 2 - 1, 0}, s * 4, t * 4};
}

// Each texel is a function of its angles around the map, which then repeats without a seam.
static limn_id add_map(limn_scene *scene, limn_vec3 (*texel_at)(double u, double v)) {
    limn_image *image = make_image(scene->context, MAP_SIZE, MAP_SIZE);
    uint8_t *texel = limn_image_describe(image)->pixels;
    for (int32_t y = 0; y < MAP_SIZE; y++) {
        for (int32_t x = 0; x < MAP_SIZE; x++, texel += 4) {
            const limn_vec3 value = texel_at(2 * LIMN_PI * x / MAP_SIZE, 2 * LIMN_PI * y / MAP_SIZE);
            texel[0] = (uint8_t)lround(value.x * UINT8_MAX);
            texel[1] = (uint8_t)lround(value.y * UINT8_MAX);
            texel[2] = (uint8_t)lround(value.z * UINT8_MAX);
            texel[3] = UINT8_MAX;
        }
    }
    return add_image(scene, image);
}

static limn_vec3 dimples(double u, double v) {
    const limn_vec3 normal =
        limn_vec3_normalize((limn_vec3){0.4 * cos(u * 12) * sin(v * 12), 0.4 * sin(u * 12) * cos(v * 12), 1});
    return limn_vec3_add(limn_vec3_scale(normal, 0.5), (limn_vec3){0.5, 0.5, 0.5});
}

static limn_vec3 metal_patches(double u, double v) {
    return (limn_vec3){1, 0.55 + 0.2 * sin(u * 3) * sin(v * 5), sin(u * 2) * sin(v * 2) > 0.4};
}

timed_scene scene_unlit(limn_context *context, workload_kind kind) {
    workload work = workload_make(kind);
    const timed_scene timed = {work.name, workload_scene(context, &work), FRAME, 40};
    workload_free(&work);
    return timed;
}

timed_scene scene_lit(limn_context *context) {
    timed_scene timed = begin_scene(context, "lit", 35);
    limn_scene *scene = timed.scene;
    limn_material worn = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    worn.metallic = worn.roughness = 1;
    worn.double_sided = false;
    worn.maps[LIMN_MAP_COLOR].image = add_image(scene, workload_texture(context));
    worn.maps[LIMN_MAP_NORMAL].image = add_map(scene, dimples);
    worn.maps[LIMN_MAP_METALLIC].image = worn.maps[LIMN_MAP_ROUGHNESS].image = add_map(scene, metal_patches);
    const limn_id material = add_material(scene, &worn);
    add_node(scene, (limn_node_desc){.mesh = add_surface(scene, square, 1, 1),
                                     .material = material,
                                     .transform = limn_mat4_multiply(
                                         limn_mat4_rotation((limn_vec3){1, 0, 0}, -LIMN_PI / 2),
                                         limn_mat4_scaling((limn_vec3){18, 18, 18}))});
    const limn_id rings = add_surface(scene, ring, 48, 24);
    for (int32_t row = 0; row < 4; row++) {
        for (int32_t column = 0; column < 6; column++) {
            const limn_vec3 place = {(column - 2.5) * 3.2, 1.4, (row - 1.5) * 3.2};
            add_node(scene, (limn_node_desc){
                                .mesh = rings,
                                .material = material,
                                .transform = limn_mat4_multiply(limn_mat4_translation(place),
                                                                limn_mat4_rotation(UP, row * 6 + column))});
        }
    }
    const limn_vec3 lamp = {-12, 24, 12};
    add_light(scene,
              (limn_light_desc){.type = LIMN_LIGHT_SPOT,
                                .intensity = {2400, 2200, 2000},
                                .inner_angle = 0.4F,
                                .outer_angle = 0.5F},
              lamp);
    add_ambient_light(scene);
    timed.frame.samples = 4;
    timed.frame.shadows = LIMN_SWITCH_ON;
    timed.frame.moved_lights[0] = (limn_light_move){1, lamp};
    timed.frame.viewpoint = (limn_viewpoint){.position = {0, 11, 10}};
    return timed;
}

timed_scene scene_layers(limn_context *context) {
    timed_scene timed = begin_scene(context, "layers", 40);
    limn_material veil = limn_material_default(LIMN_UNLIT);
    veil.alpha_mode = LIMN_ALPHA_BLEND;
    veil.color.a = 0.25F;
    veil.double_sided = false;
    veil.maps[LIMN_MAP_COLOR].image = add_image(timed.scene, workload_texture(context));
    limn_node_desc layer = {.mesh = add_surface(timed.scene, square, 1, 1),
                            .material = add_material(timed.scene, &veil)};
    for (int32_t i = 0; i < LAYERS; i++) { // from far to near
        layer.transform = limn_mat4_multiply(limn_mat4_translation((limn_vec3){0, 0, 0.04 * i}),
                                             limn_mat4_rotation((limn_vec3){0, 0, 1}, 0.1 * i));
        add_node(timed.scene, layer);
    }
    timed.frame.viewpoint = (limn_viewpoint){.position = {0, 0, 1.25}};
    return timed;
}

timed_scene scene_draws(limn_context *context) {
    timed_scene timed = begin_scene(context, "draws", 40);
    limn_id paints[PAINTS];
    for (int32_t i = 0; i < PAINTS; i++) {
        limn_material paint = limn_material_default(LIMN_METALLIC_ROUGHNESS);
        paint.color = (limn_rgba){0.5F + 0.4F * sinf((float)i), 0.5F + 0.4F * sinf((float)i + 2),
                                  0.5F + 0.4F * sinf((float)i + 4), 1};
        paint.double_sided = false;
        paints[i] = add_material(timed.scene, &paint);
    }
    const limn_id rings = add_surface(timed.scene, ring, 6, 4);
    for (int32_t row = 0; row < DRAWS_A_SIDE; row++) {
        for (int32_t column = 0; column < DRAWS_A_SIDE; column++) {
            const limn_vec3 place = {(column - 49.5) * 3.9, (row - 49.5) * 2.2, 0};
            add_node(timed.scene,
                     (limn_node_desc){.mesh = rings,
                                      .material = paints[(row * 7 + column) % PAINTS],
                                      .transform = limn_mat4_multiply(
                                          limn_mat4_translation(place),
                                          limn_mat4_rotation((limn_vec3){1, 1, 0}, row + 0.3 * column))});
        }
    }
    add_daylight(timed.scene);
    timed.frame.viewpoint = (limn_viewpoint){.position = {0, 0, 310}};
    return timed;
}

static void keep_core_of(limn_material *material) {
    limn_material core = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    core.color = material->color;
    core.double_sided = material->double_sided;
    core.name = material->name;
    if (material->type == LIMN_METALLIC_ROUGHNESS) {
        core.metallic = material->metallic;
        core.roughness = material->roughness;
    }
    static const limn_map_slot kept[] = {LIMN_MAP_COLOR, LIMN_MAP_METALLIC, LIMN_MAP_ROUGHNESS,
                                         LIMN_MAP_NORMAL};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++) {
        core.maps[kept[i]].image = material->maps[kept[i]].image;
    }
    *material = core;
}

timed_scene scene_of_model(limn_context *context, const char *name, const char *path) {
    limn_error error;
    timed_scene timed = {name, limn_scene_load(context, path, NULL, &error), FRAME, 35};
    limn_scene *scene = timed.scene;
    require(scene != NULL, error.message);
    const limn_material plain = limn_material_default(LIMN_METALLIC_ROUGHNESS);
    const limn_id fallback = add_material(scene, &plain);
    for (size_t i = 0; i < scene->materials.count; i++) {
        keep_core_of(&scene->materials.items[i]);
    }
    for (size_t i = 0; i < scene->nodes.count; i++) {
        limn_node_desc *node = &scene->nodes.items[i].desc;
        node->material = node->material != 0 ? node->material : fallback;
        node->light = 0;
    }
    add_daylight(scene);
    timed.frame.samples = 4;
    timed.frame.view = LIMN_VIEW_ISO;
    return timed;
}
