// Builds a scene that moves, and draws it with each engine.
#include "check.h"

static limn_id add_node(limn_scene *scene, const limn_node_desc *desc) {
    const limn_id node = limn_scene_add_node(scene, desc, &error);
    CHECK(node);
    return node;
}

// A red ball in the middle, which has left after a second.
static limn_id add_ball(limn_context *context, limn_scene *scene) {
    limn_image *texel = limn_image_create(context, &(limn_image_desc){.width = 1, .height = 1}, &error);
    CHECK(texel);
    limn_image_set(texel, 0, 0, (limn_rgba){.r = 1, .a = 1});
    limn_material paint = limn_material_default(LIMN_UNLIT);
    paint.name = "red";
    paint.maps[LIMN_MAP_COLOR] =
        (limn_map){.image = limn_scene_add_image(scene, texel, &error), .mapping = LIMN_MAPPING_BOX};
    const limn_id material = limn_scene_add_material(scene, &paint, &error);
    CHECK(material && strcmp(limn_scene_material(scene, material)->name, "red") == 0);

    const limn_id ball = add_node(
        scene, &(limn_node_desc){.name = "ball", .shape = {.type = LIMN_SHAPE_SPHERE}, .material = material});
    const limn_channel_desc channel = {.animation = limn_scene_add_animation(scene, "leave", &error),
                                       .node = ball,
                                       .property = LIMN_PROPERTY_TRANSLATION,
                                       .interpolation = LIMN_INTERPOLATION_LINEAR,
                                       .key_count = 2,
                                       .times = (double[]){0, 1},
                                       .values = (double[]){0, 0, 0, 9, 0, 0}};
    CHECK(limn_scene_add_channel(scene, &channel, &error) &&
          limn_scene_animation(scene, channel.animation).duration == 1);
    return ball;
}

// All of it is out of the camera's sight.
static void add_the_rest(limn_scene *scene) {
    const limn_id aside = add_node(
        scene,
        &(limn_node_desc){.pose = {.translation = {.y = 20}, .rotation = {.w = 1}, .scale = {1, 1, 1}}});
    limn_material gold;
    CHECK(limn_material_named("gold", &gold) && gold.type == LIMN_CLASSIC);
    const float corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    const limn_id mesh = limn_scene_add_mesh(
        scene,
        &(limn_mesh_desc){.vertex_count = 3, .triangle_count = 1, .positions = corners, .uvs = {corners}},
        &error);
    const limn_rig_desc rig = {.targets = &(limn_morph_target){.positions = corners},
                               .target_count = 1,
                               .influences = 1,
                               .joints = (uint32_t[]){0, 0, 0},
                               .joint_weights = (float[]){1, 1, 1}};
    CHECK(mesh && limn_scene_rig_mesh(scene, mesh, &rig, &error));
    const limn_id flag = add_node(
        scene, &(limn_node_desc){
                   .parent = aside, .mesh = mesh, .material = limn_scene_add_material(scene, &gold, &error)});
    CHECK(limn_scene_set_weights(scene, flag, (double[]){0.5}, &error));
    CHECK(limn_scene_set_skin(scene, flag, &(limn_skin_desc){.joint_count = 1, .joints = &aside}, &error));

    const limn_id form =
        limn_scene_add_form(scene, &(limn_form_desc){.type = LIMN_FORM_POLYHEDRON, .faces = 4}, &error);
    const limn_id solid = add_node(scene, &(limn_node_desc){.parent = aside, .mesh = form});
    CHECK(limn_scene_add_instance(scene, solid, &(limn_instance_desc){.name = "copy", .parent = aside},
                                  &error));
    const char model[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    CHECK(limn_write_file("one.obj", model, strlen(model), &error));
    CHECK(limn_scene_add_model(scene, "one.obj", &(limn_load_desc){.confine = "."},
                               &(limn_instance_desc){.parent = aside}, &error));
    CHECK(limn_scene_describe(scene).triangles == 1 + 4 + 4 + 1);

    const limn_id sparks =
        limn_scene_add_emitter(scene, &(limn_emitter_desc){.count = 8, .lifetime = 1, .spread = 1}, &error);
    CHECK(sparks && add_node(scene, &(limn_node_desc){.parent = aside, .mesh = sparks}));
    const limn_light_desc lamp = {
        .type = LIMN_LIGHT_SPOT, .intensity = {.r = 9, .g = 9, .b = 9}, .outer_angle = 0.5F};
    add_node(scene, &(limn_node_desc){.parent = aside, .light = limn_scene_add_light(scene, &lamp, &error)});
}

static void swap_red_and_green(const void *uniforms, limn_surface_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        const float red = batch->color[0][i];
        batch->color[0][i] = batch->color[1][i];
        batch->color[1][i] = red;
    }
}

static void draw(limn_renderer *renderer, limn_engine engine, limn_id ball) {
    limn_render_desc frame = {.engine = engine, .camera = "front", .samples = 1};
    const limn_image *image = limn_renderer_draw(renderer, &frame, &error);
    CHECK(image && pixel_is(image, 16, 12, 1, 0, 0) && pixel_is(image, 0, 0, 0, 0, 1));
    const limn_render_stats stats = limn_renderer_stats(renderer);
    CHECK(stats.visible && (engine != LIMN_ENGINE_RAY || stats.rays.eye == 32 * 24));
    limn_pick pick;
    CHECK(limn_renderer_pick(renderer, &frame, 16, 12, &pick, &error) && pick.node == ball &&
          about(pick.position.z, 1));

    frame.shaders = (limn_scene_shaders){.surface = swap_red_and_green};
    image = limn_renderer_draw(renderer, &frame, &error);
    CHECK(image && pixel_is(image, 16, 12, 0, 1, 0));
    frame.time = 1;
    image = limn_renderer_draw(renderer, &frame, &error);
    CHECK(image && pixel_is(image, 16, 12, 0, 0, 1));
}

int main(void) {
    limn_context *context = limn_context_create(NULL, &error);
    limn_scene *scene = context ? limn_scene_create(context, &error) : NULL;
    CHECK(scene);
    const limn_id ball = add_ball(context, scene);
    add_the_rest(scene);
    const limn_camera_desc lens = {.name = "front", .projection = LIMN_PERSPECTIVE, .fov = LIMN_PI / 4};
    add_node(scene, &(limn_node_desc){.camera = limn_scene_add_camera(scene, &lens, &error),
                                      .transform = limn_mat4_translation((limn_vec3){.z = 5})});
    CHECK(strcmp(limn_scene_camera_name(scene, 0), "front") == 0);
    const limn_render_desc defaults = {.width = 32,
                                       .height = 24,
                                       .tonemap = LIMN_TONEMAP_NONE,
                                       .lighting = LIMN_LIGHTING_SCENE,
                                       .background = {.type = LIMN_BACKGROUND_COLOR, .color = {.b = 1}}};
    CHECK(limn_scene_set_defaults(scene, &defaults, &error));

    limn_renderer *renderer = limn_renderer_create(context, scene, &error);
    limn_frame_info info;
    CHECK(renderer &&
          limn_renderer_plan(renderer, &(limn_render_desc){.view = LIMN_VIEW_TOP}, &info, &error));
    CHECK(info.settings.width == 32 && info.light_count == 1 &&
          about_vec3(limn_renderer_light(renderer, 1).position, 0, 20, 0));
    draw(renderer, LIMN_ENGINE_RASTER, ball);
    draw(renderer, LIMN_ENGINE_RAY, ball);
    draw(renderer, LIMN_ENGINE_HYBRID, ball);
    limn_renderer_destroy(renderer);
    limn_scene_destroy(scene);
    limn_context_destroy(context);
    return 0;
}
