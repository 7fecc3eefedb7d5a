// A textured cube, twice. On the left its coordinates are interpolated across the screen (affine), as early
// consoles did, and the squares bend along each diagonal. On the right they are perspective-correct.
#include "common/meshes.h"
#include "common/textures.h"
#include "common/view.h"

typedef struct scene {
    limn_mat4 model, camera;
    const limn_texture *texture;
} scene;

static mesh cube;
static limn_texture *tiles;

static limn_rgba tile_pattern(double u, double v) {
    if (u < 0.03 || u > 0.97 || v < 0.03 || v > 0.97) {
        return (limn_rgba){0.9F, 0.3F, 0.04F, 1};
    }
    const bool dark = ((int32_t)(6 * u) + (int32_t)(6 * v)) % 2 == 0;
    return dark ? (limn_rgba){0.02F, 0.16F, 0.3F, 1} : (limn_rgba){0.9F, 0.86F, 0.76F, 1};
}

// The varyings are u, v and the face's brightness.
static void vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const scene *world = uniforms;
    const limn_vec3 position = limn_mat4_point(&world->model, limn_vec3_load(in->attributes[0]));
    const limn_vec3 normal = limn_mat4_direction(&world->model, limn_vec3_load(in->attributes[1]));
    limn_mat4_project(&world->camera, position, out->position);
    out->varyings[0] = in->attributes[2][0];
    out->varyings[1] = in->attributes[2][1];
    out->varyings[2] = (float)(0.55 + 0.45 * limn_vec3_dot(normal, (limn_vec3){-0.6, 0.75, 0.25}));
}

static limn_rgba fragment(const void *uniforms, limn_fragment *in) {
    const scene *world = uniforms;
    const limn_plain_lookup lookup = {.coords = in->varyings, .ddx = in->ddx, .ddy = in->ddy};
    const limn_rgba texel =
        limn_texture_sample_one(world->texture, &(limn_sampler){.anisotropy = 4}, &lookup);
    const float light = in->varyings[2];
    return (limn_rgba){texel.r * light, texel.g * light, texel.b * light, 1};
}

static bool set_up(limn_context *context, limn_error *error) {
    mesh_make_cube(&cube);
    tiles = texture_paint(context, tile_pattern, 192, error);
    return tiles != NULL;
}

static bool draw(const example_frame *frame, limn_error *error) {
    const scene world = {
        .model = limn_mat4_rotation((limn_vec3){0, 1, 0}, 0.62 + frame->time / 2),
        .camera = view_camera((limn_vec3){0, 2.2, 3.2}, (limn_vec3){0, -0.2, 0}, 54, view_panel(frame, 0, 2)),
        .texture = tiles,
    };
    // The sampler needs the change of u and v per pixel, to choose a mip level.
    const limn_program program = {
        .plain_vertex = vertex, .plain_fragment = fragment, .varying_count = 3, .derivative_mask = 0x3};
    limn_draw_desc draws[2];
    for (int32_t i = 0; i < 2; i++) {
        draws[i] = mesh_draw(&cube, program, &world);
        draws[i].viewport = view_panel(frame, i, 2);
    }
    draws[0].program.noperspective_mask = 0x3; // the only difference
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, COUNT_OF(draws), error);
}

static void clean_up(void) {
    limn_texture_destroy(tiles);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "textured_cube", .set_up = set_up, .draw = draw, .clean_up = clean_up}, argc,
        argv);
}
