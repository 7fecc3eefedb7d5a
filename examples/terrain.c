// Hills from a flat grid of square patches, each split more finely the nearer it is. The right half shows the
// triangles too.
#include "common/view.h"

#include <limn/lanes.h>

enum {
    SIDE = 32, // patches, each 1 by 1
    HEIGHT = 0,
    SUN,
    HAZE,
    VARYINGS,
};

typedef struct scene {
    limn_mat4 camera;
    limn_vec3 eye;
    double detail; // segments in an edge at a distance of 1
} scene;

static const limn_rgba SKY = {0.56F, 0.68F, 0.85F, 1};

// Waves that get shorter and lower, and turn each time. Folding them at zero makes ridges.
static limn_vf height_at(limn_vf2 place) {
    limn_vf sum = limn_splat(-1.25F);
    limn_vf2 p = limn_scale2(place, limn_splat(0.36F));
    float size = 1.3F;
    for (int32_t octave = 0; octave < 6; octave++) {
        const limn_vf wave = limn_sin(p.x + limn_cos(p.y * 0.8F)) * limn_cos(p.y + 0.6F * limn_sin(p.x));
        sum += size * (1 - limn_sqrt(wave * wave + 0.01F));
        p = limn_make2(1.6F * p.x + 1.2F * p.y + 1.7F, 1.6F * p.y - 1.2F * p.x + 4.1F);
        size *= 0.42F;
    }
    sum = limn_max(sum, limn_splat(0)); // lakes fill what is lower
    return sum * (0.6F + 1.3F * sum);   // gentle shores and steep peaks
}

// There are no buffers: an instance is a patch, and its four vertices are numbered row by row.
static void place_corner(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    (void)uniforms;
    const uint32_t column = in->instance % SIDE + in->index % 2;
    const uint32_t row = in->instance / SIDE + in->index / 2;
    limn_vec3_store((limn_vec3){column - SIDE / 2.0, 0, SIDE / 2.0 - row}, out->position);
}

// An edge's level depends on its two ends alone, so the patches that share it agree, and no crack opens.
static void choose_levels(const void *uniforms, limn_patch *patch) {
    const scene *world = uniforms;
    const int32_t ends[4][2] = {{0, 2}, {0, 1}, {1, 3}, {2, 3}};
    for (int32_t edge = 0; edge < 4; edge++) {
        const limn_vec3 sum = limn_vec3_add(limn_vec3_load(patch->vertices[ends[edge][0]].position),
                                            limn_vec3_load(patch->vertices[ends[edge][1]].position));
        const double distance = limn_vec3_length(limn_vec3_sub(limn_vec3_scale(sum, 0.5), world->eye));
        patch->outer[edge] = (float)(world->detail / distance);
    }
    patch->inner[0] = (patch->outer[1] + patch->outer[3]) / 2;
    patch->inner[1] = (patch->outer[0] + patch->outer[2]) / 2;
}

static void raise_ground(const void *uniforms, const limn_patch *patch, limn_vertex_batch *batch) {
    const scene *world = uniforms;
    const float *corner = patch->vertices[0].position;
    const float step = 0.04F;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf2 uv = limn_load2(batch->attributes[0], i);
        const limn_vf2 place = {corner[0] + uv.x, corner[2] - uv.y};
        const limn_vf3 point = {place.x, height_at(place), place.y};
        const limn_vf3 normal = {point.y - height_at(limn_make2(place.x + step, place.y)), limn_splat(step),
                                 point.y - height_at(limn_make2(place.x, place.y + step))};
        const limn_vf sun = limn_dot(limn_normalize(normal), limn_splat3((limn_vec3){-0.8, 0.55, 0.2}));
        const limn_vf distance = limn_distance(point, limn_splat3(world->eye));
        limn_store4(batch->position, i, limn_transform_point(&world->camera, point));
        limn_store(batch->varyings[HEIGHT], i, point.y);
        limn_store(batch->varyings[SUN], i, limn_saturate(sun));
        limn_store(batch->varyings[HAZE], i, 1 - limn_exp(distance * distance * -0.0016F));
    }
}

static void paint_ground(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    static const struct {
        float from, to;
        limn_rgb color;
    } bands[] = {
        {-1, 0, {0.03F, 0.2F, 0.42F}},         // water
        {0, 0.02F, {0.55F, 0.45F, 0.25F}},     // sand
        {0.02F, 0.06F, {0.1F, 0.24F, 0.04F}},  // grass
        {0.25F, 0.6F, {0.26F, 0.19F, 0.13F}},  // rock
        {0.75F, 0.92F, {0.95F, 0.95F, 0.95F}}, // snow
    };
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf height = limn_load(batch->varyings[HEIGHT], i);
        limn_vf3 color = {0};
        for (size_t b = 0; b < COUNT_OF(bands); b++) {
            const limn_vf share = limn_smoothstep(limn_splat(bands[b].from), limn_splat(bands[b].to), height);
            color = limn_mix3(color, limn_splat_rgb(bands[b].color), share);
        }
        const limn_vf sun = limn_load(batch->varyings[SUN], i);
        color = limn_mul3(color, limn_make3(0.12F + 1.1F * sun, 0.16F + sun, 0.26F + 0.8F * sun));
        limn_store4(batch->color, i,
                    limn_mix4(limn_make4(color, limn_splat(1)), limn_splat_rgba(SKY),
                              limn_load(batch->varyings[HAZE], i)));
    }
}

static void paint_lines(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf clear_air = 1 - limn_load(batch->varyings[HAZE], i);
        limn_store4(batch->color, i, (limn_vf4){.w = 0.6F * clear_air});
    }
}

static bool draw(const example_frame *frame, limn_error *error) {
    scene world = {.eye = view_orbit(8.5, 2.6, 0.4 + frame->time / 12), .detail = 56};
    world.camera = view_camera(world.eye, (limn_vec3){0, -0.1, 0}, 62, view_panel(frame, 0, 1));
    const limn_draw_desc ground = {
        .program = {.plain_vertex = place_corner,
                    .tessellation = {.control = choose_levels,
                                     .evaluation = raise_ground,
                                     .domain = LIMN_DOMAIN_QUAD,
                                     .spacing = LIMN_SPACING_FRACTIONAL_ODD},
                    .fragment = paint_ground,
                    .varying_count = VARYINGS},
        .uniforms = &world,
        .topology = LIMN_PATCHES,
        .patch_vertices = 4,
        .vertex_count = 4,
        .instance_count = SIDE * SIDE,
        .cull = LIMN_CULL_BACK,
        .depth = {.offset_slope = -1}, // a little farther, so that the lines win
    };
    limn_draw_desc lines = ground;
    lines.program.fragment = paint_lines;
    lines.polygon_mode = LIMN_POLYGON_LINE;
    lines.line_width = 0.6F;
    lines.scissor = view_panel(frame, 1, 2);
    lines.depth = (limn_depth_state){.read_only = true};
    lines.blend = (limn_blend_state)LIMN_BLEND_OVER;

    limn_pass_desc pass = view_pass(frame);
    pass.clear_color = SKY;
    return limn_pass_run(frame->context, &pass, (limn_draw_desc[]){ground, lines}, 2, error);
}

int main(int argc, char **argv) {
    return example_run(&(example){.name = "terrain", .width = 640, .height = 360, .draw = draw}, argc, argv);
}
