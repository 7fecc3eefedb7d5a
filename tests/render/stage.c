#include "render/stage.h"

#include "scene/scene.h"

limn_scene *stage_create(limn_context *context) {
    limn_scene *scene = limn_scene_create(context, NULL);
    cr_assert_not_null(scene);
    return scene;
}

limn_id stage_node(limn_scene *scene, limn_node_desc node) {
    limn_error error;
    const limn_id id = limn_scene_add_node(scene, &node, &error);
    cr_assert_neq(id, 0, "%s", error.message);
    return id;
}

limn_id stage_material(limn_scene *scene, limn_material material) {
    limn_error error;
    const limn_id id = limn_scene_add_material(scene, &material, &error);
    cr_assert_neq(id, 0, "%s", error.message);
    return id;
}

limn_material unlit(limn_rgba color) {
    limn_material material = limn_material_default(LIMN_UNLIT);
    material.color = color;
    return material;
}

static limn_id place_mesh(limn_scene *scene, const limn_mesh_desc *desc, limn_material material,
                          limn_mat4 transform) {
    const limn_id added = limn_scene_add_mesh(scene, desc, NULL);
    cr_assert_neq(added, 0);
    return stage_node(
        scene,
        (limn_node_desc){.transform = transform, .mesh = added, .material = stage_material(scene, material)});
}

limn_id stage_square(limn_scene *scene, limn_material material, limn_mat4 transform, limn_mesh_desc extra) {
    static const float positions[] = {-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
    static const float uvs[] = {0, 1, 1, 1, 1, 0, 0, 0};
    static const uint32_t indices[] = {0, 1, 2, 0, 2, 3};
    extra.vertex_count = 4;
    extra.triangle_count = 2;
    extra.positions = positions;
    extra.uvs[0] = uvs;
    extra.indices = indices;
    return place_mesh(scene, &extra, material, transform);
}

limn_id stage_ball(limn_scene *scene, limn_material material, limn_mat4 transform) {
    enum {
        STEPS = 48,
        SIDE = STEPS + 1
    };
    static float positions[SIDE * SIDE][3];
    static float uvs[SIDE * SIDE][2];
    static uint32_t indices[STEPS * STEPS][6];
    for (uint32_t i = 0; i < SIDE * SIDE; i++) {
        const uint32_t column = i % SIDE;
        const uint32_t row = i / SIDE;
        const double around = 2 * LIMN_PI * column / STEPS;
        const double down = LIMN_PI * row / STEPS;
        positions[i][0] = (float)(limn_scalar_sin(down) * limn_scalar_sin(around));
        positions[i][1] = (float)limn_scalar_cos(down);
        positions[i][2] = (float)(limn_scalar_sin(down) * limn_scalar_cos(around));
        uvs[i][0] = (float)column / STEPS;
        uvs[i][1] = (float)row / STEPS;
        if (column < STEPS && row < STEPS) {
            memcpy(indices[row * STEPS + column],
                   (uint32_t[]){i, i + SIDE, i + 1, i + 1, i + SIDE, i + SIDE + 1}, sizeof indices[0]);
        }
    }
    const limn_mesh_desc desc = {.vertex_count = SIDE * SIDE,
                                 .triangle_count = STEPS * STEPS * 2,
                                 .indices = (const uint32_t *)indices,
                                 .positions = (const float *)positions,
                                 .normals = (const float *)positions,
                                 .uvs = {(const float *)uvs}};
    return place_mesh(scene, &desc, material, transform);
}

limn_id stage_shape(limn_scene *scene, limn_shape shape, limn_material material, limn_mat4 transform) {
    return stage_node(scene, (limn_node_desc){.transform = transform,
                                              .shape = shape,
                                              .material = stage_material(scene, material)});
}

limn_mat4 placed_at(limn_vec3 position, double scale) {
    return limn_mat4_multiply(limn_mat4_translation(position),
                              limn_mat4_scaling((limn_vec3){scale, scale, scale}));
}

limn_id stage_texel(limn_scene *scene, const uint8_t rgba[4]) {
    limn_image *image = test_image(scene->context, 1, 1, LIMN_FORMAT_RGBA8);
    memcpy(test_pixel(image, 0, 0), rgba, 4);
    return limn_scene_add_image(scene, image, NULL);
}

limn_id stage_noise(limn_scene *scene, int32_t size) {
    limn_image *image = test_image(scene->context, size, size, LIMN_FORMAT_RGBA8);
    uint8_t *bytes = test_pixel(image, 0, 0);
    uint64_t random = size;
    for (int32_t i = 0; i < size * size * 4; i++) {
        bytes[i] = (uint8_t)(255 - test_random(&random) % (i % 4 == 2 ? 32 : 192));
    }
    return limn_scene_add_image(scene, image, NULL);
}

void stage_camera(limn_scene *scene, limn_camera_desc camera, limn_vec3 eye, limn_vec3 target) {
    stage_node(scene, (limn_node_desc){.transform = limn_mat4_aim(eye, target, (limn_vec3){0, 1, 0}),
                                       .camera = limn_scene_add_camera(scene, &camera, NULL)});
}

void stage_front_camera(limn_scene *scene) {
    const limn_camera_desc camera = {.name = "front", .projection = LIMN_ORTHOGRAPHIC, .height = 2};
    stage_camera(scene, camera, (limn_vec3){0, 0, 5}, (limn_vec3){0});
}

void stage_light(limn_scene *scene, limn_light_desc light, limn_vec3 from) {
    const limn_id added = limn_scene_add_light(scene, &light, NULL);
    cr_assert_neq(added, 0);
    stage_node(scene, (limn_node_desc){.transform = limn_mat4_aim(from, (limn_vec3){0}, (limn_vec3){0, 1, 0}),
                                       .light = added});
}

limn_image *stage_render(const limn_scene *scene, limn_render_desc desc) {
    limn_error error;
    limn_image *image = limn_render(scene->context, scene, &desc, &error);
    cr_assert_not_null(image, "%s", error.message);
    return image;
}

static limn_rgba middle_pixel(const limn_scene *scene, limn_render_desc desc) {
    desc.width = 9;
    desc.height = 9;
    desc.samples = desc.samples != 0 ? desc.samples : 1;
    desc.format = LIMN_FORMAT_RGBA32F;
    desc.region = (limn_rect){4, 4, 1, 1};
    limn_image *image = stage_render(scene, desc);
    const limn_rgba middle = limn_image_get(image, 0, 0);
    limn_image_destroy(image);
    return middle;
}

limn_rgba stage_middle(limn_scene *scene, limn_render_desc desc) {
    const limn_rgba middle = middle_pixel(scene, desc);
    if (desc.engine == LIMN_ENGINE_DEFAULT) {
        desc.engine = LIMN_ENGINE_RAY;
        const limn_rgba traced = middle_pixel(scene, desc);
        assert_near(traced.r, middle.r, 1e-3);
        assert_near(traced.g, middle.g, 1e-3);
        assert_near(traced.b, middle.b, 1e-3);
        assert_near(traced.a, middle.a, 1e-3);
    }
    limn_scene_destroy(scene);
    return middle;
}
