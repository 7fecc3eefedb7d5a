// One floor through four samplers: nearest, bilinear, trilinear and anisotropic. Nearby, texels are larger
// than pixels; far away they are much smaller, and only mip levels keep them from turning into noise.
#include "common/meshes.h"
#include "common/textures.h"
#include "common/view.h"

typedef struct scene {
    limn_mat4 camera;
    const limn_texture *texture;
    limn_sampler sampler;
} scene;

static const limn_sampler SAMPLERS[] = {
    {.mag_filter = LIMN_FILTER_NEAREST, .min_filter = LIMN_FILTER_NEAREST, .mip_filter = LIMN_MIP_NONE},
    {.mip_filter = LIMN_MIP_NONE},
    {.mip_filter = LIMN_MIP_LINEAR},
    {.mip_filter = LIMN_MIP_LINEAR, .anisotropy = 16},
};

static mesh ground;
static limn_texture *tiles;

// A checkerboard with a dot in each light square.
static limn_rgba tile_pattern(double u, double v) {
    const double x = u - (u < 0.5 ? 0.25 : 0.75);
    const double y = v - (v < 0.5 ? 0.25 : 0.75);
    if ((u < 0.5) == (v < 0.5)) {
        return (limn_rgba){0.01F, 0.05F, 0.12F, 1};
    }
    return x * x + y * y < 0.028 ? (limn_rgba){0.85F, 0.16F, 0.02F, 1} : (limn_rgba){0.9F, 0.86F, 0.76F, 1};
}

// The texture repeats once for each unit of the floor.
static void vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    const scene *world = uniforms;
    const limn_vec3 position = limn_vec3_scale(limn_vec3_load(in->attributes[0]), 200);
    limn_mat4_project(&world->camera, position, out->position);
    out->varyings[0] = (float)position.x;
    out->varyings[1] = (float)position.z;
}

static limn_rgba fragment(const void *uniforms, limn_fragment *in) {
    const scene *world = uniforms;
    const limn_plain_lookup lookup = {.coords = in->varyings, .ddx = in->ddx, .ddy = in->ddy};
    return limn_texture_sample_one(world->texture, &world->sampler, &lookup);
}

static bool set_up(limn_context *context, limn_error *error) {
    mesh_make_floor(&ground);
    tiles = texture_paint(context, tile_pattern, 32, error);
    return tiles != NULL;
}

static bool draw(const example_frame *frame, limn_error *error) {
    const limn_program program = {
        .plain_vertex = vertex, .plain_fragment = fragment, .varying_count = 2, .derivative_mask = 0x3};
    const limn_vec3 eye = {0.16, 0.62, 0.55 + 4 * limn_scalar_sin(frame->time / 8)};
    const limn_vec3 ahead = limn_vec3_add(eye, (limn_vec3){0.1, -0.48, -1});
    scene worlds[COUNT_OF(SAMPLERS)];
    limn_draw_desc draws[COUNT_OF(SAMPLERS)];
    for (int32_t i = 0; i < (int32_t)COUNT_OF(SAMPLERS); i++) {
        const limn_rect panel = view_panel(frame, i, COUNT_OF(SAMPLERS));
        worlds[i] = (scene){view_camera(eye, ahead, 32, panel), tiles, SAMPLERS[i]};
        draws[i] = mesh_draw(&ground, program, &worlds[i]);
        draws[i].viewport = panel;
        draws[i].viewport.x += 2 * i - 3; // leaves gaps between the panels
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, COUNT_OF(draws), error);
}

static void clean_up(void) {
    limn_texture_destroy(tiles);
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "filters",
                                  .width = 640,
                                  .height = 320,
                                  .set_up = set_up,
                                  .draw = draw,
                                  .clean_up = clean_up},
                       argc, argv);
}
