// One ball and one formula for light, worked out for each triangle (flat shading), for each vertex
// (Gouraud's) and for each pixel (Phong's).
#include "common/meshes.h"
#include "common/view.h"

typedef struct scene {
    limn_mat4 model, camera;
    limn_vec3 to_lamp;
} scene;

static mesh ball;

// Lamp and eye are far away, so the normal is all that matters.
static limn_vec3 light(const scene *world, limn_vec3 normal) {
    const limn_vec3 halfway = limn_vec3_normalize(limn_vec3_add(world->to_lamp, (limn_vec3){0, 0, 1}));
    const double diffuse = limn_vec3_dot(normal, world->to_lamp);
    const double gloss = diffuse > 0 ? 0.8 * limn_scalar_pow(limn_vec3_dot(normal, halfway), 60) : 0;
    const limn_vec3 color = limn_vec3_scale((limn_vec3){0.8, 0.16, 0.04}, 0.05 + (diffuse > 0 ? diffuse : 0));
    return limn_vec3_add(color, (limn_vec3){gloss, gloss, gloss});
}

// Phong: the varyings are the normal, and the fragment shader lights it.

static void pass_normal(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const scene *world = uniforms;
    const limn_vec3 position = limn_mat4_point(&world->model, limn_vec3_load(in->attributes[0]));
    limn_mat4_project(&world->camera, position, out->position);
    limn_vec3_store(limn_mat4_direction(&world->model, limn_vec3_load(in->attributes[1])), out->varyings);
}

static limn_rgba light_fragment(const void *uniforms, limn_fragment *in) {
    const limn_vec3 color = light(uniforms, limn_vec3_normalize(limn_vec3_load(in->varyings)));
    return (limn_rgba){(float)color.x, (float)color.y, (float)color.z, 1};
}

// Gouraud: the vertex shader lights it, and the varyings are the colour.

static void light_vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    pass_normal(uniforms, in, out);
    limn_vec3_store(light(uniforms, limn_vec3_load(out->varyings)), out->varyings);
}

static limn_rgba pass_color(const void *uniforms, limn_fragment *in) {
    (void)uniforms;
    return (limn_rgba){in->varyings[0], in->varyings[1], in->varyings[2], 1};
}

static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    mesh_make_sphere(&ball, 20, 12);
    return true;
}

static bool draw(const example_frame *frame, limn_error *error) {
    const limn_program programs[3] = {
        // Flat: as Gouraud, but one vertex gives the whole triangle its colour.
        {.plain_vertex = light_vertex, .plain_fragment = pass_color, .varying_count = 3, .flat_mask = 0x7},
        {.plain_vertex = light_vertex, .plain_fragment = pass_color, .varying_count = 3},
        {.plain_vertex = pass_normal, .plain_fragment = light_fragment, .varying_count = 3},
    };
    const scene world = {
        .model = limn_mat4_rotation((limn_vec3){0.3, 1, 0}, 0.75 + frame->time / 3),
        .camera = view_camera((limn_vec3){0, 0, 7}, (limn_vec3){0}, 18.5, view_panel(frame, 0, 3)),
        .to_lamp = limn_vec3_normalize((limn_vec3){-0.6, 0.7, 0.8}),
    };
    limn_draw_desc draws[3];
    for (int32_t i = 0; i < 3; i++) {
        draws[i] = mesh_draw(&ball, programs[i], &world);
        draws[i].viewport = view_panel(frame, i, 3);
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, COUNT_OF(draws), error);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "shading", .width = 600, .height = 240, .set_up = set_up, .draw = draw}, argc,
        argv);
}
