// Three uses of a geometry shader: moving whole triangles, growing lines from them, and telling each pixel
// where in its triangle it lies.
#include "common/meshes.h"
#include "common/solid.h"
#include "common/view.h"

typedef struct effect {
    solid object;
    double swing; // goes to and fro between -1 and 1
} effect;

enum {
    EXTRA = SOLID_VARYINGS, // the first varying that an effect adds
    STRANDS = 16,           // on each triangle
    SEGMENTS = 5,           // in a strand
};

static mesh ball, ring;

// A point of the triangle, or the normal there. The weights are those of the second and third corners.
static limn_vec3 varying_at(const limn_primitive *in, int32_t varying, double u, double v) {
    const double weights[3] = {1 - u - v, u, v};
    limn_vec3 sum = {0};
    for (int32_t i = 0; i < 3; i++) {
        sum = limn_vec3_add(sum,
                            limn_vec3_scale(limn_vec3_load(in->vertices[i]->varyings + varying), weights[i]));
    }
    return sum;
}

static limn_vertex vertex_at(const effect *state, limn_vec3 position, limn_vec3 normal) {
    limn_vertex vertex = {0};
    limn_mat4_project(&state->object.camera, position, vertex.position);
    limn_vec3_store(position, vertex.varyings + SOLID_POSITION);
    limn_vec3_store(normal, vertex.varyings + SOLID_NORMAL);
    return vertex;
}

static void explode(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    const effect *state = uniforms;
    const limn_vec3 normal = limn_vec3_normalize(varying_at(in, SOLID_NORMAL, 1.0 / 3, 1.0 / 3));
    const double flight = (1 + 0.4 * state->swing) * (0.3 + 0.18 * example_random(in->primitive));
    for (int32_t i = 0; i < 3; i++) {
        const limn_vec3 corner = limn_vec3_load(in->vertices[i]->varyings + SOLID_POSITION);
        const limn_vertex moved =
            vertex_at(state, limn_vec3_add(corner, limn_vec3_scale(normal, flight)), normal);
        limn_emit_vertex(out, &moved);
    }
}

// Each strand is a strip of lines that leaves along the normal and bends under its weight.
static void grow_hair(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    const effect *state = uniforms;
    const limn_vec3 bend = {0.004 + 0.012 * state->swing, -0.014, 0};
    for (uint32_t strand = in->primitive * STRANDS; strand < (in->primitive + 1) * STRANDS; strand++) {
        const double u = example_random(3 * strand);
        const double v = example_random(3 * strand + 1) * (1 - u);
        const double chance = example_random(3 * strand + 2);
        const limn_vec3 normal = varying_at(in, SOLID_NORMAL, u, v);
        limn_vec3 point = varying_at(in, SOLID_POSITION, u, v);
        limn_vec3 step = limn_vec3_scale(normal, 0.04 + 0.04 * chance);
        for (int32_t i = 0; i <= SEGMENTS; i++) {
            limn_vertex vertex = vertex_at(state, point, normal);
            vertex.varyings[EXTRA] =
                (float)(0.1 + (0.3 + chance) * i / SEGMENTS); // little light reaches the roots
            limn_emit_vertex(out, &vertex);
            point = limn_vec3_add(point, step);
            step = limn_vec3_add(step, bend);
        }
        limn_end_strip(out);
    }
}

static void paint_hair(const void *uniforms, limn_fragment_batch *batch) {
    solid_fragment(uniforms, batch);
    LIMN_FOR_LANES (i, batch->count) {
        limn_store3(batch->color, i,
                    limn_scale3(limn_load3(batch->color, i), limn_load(batch->varyings[EXTRA], i)));
    }
}

// Each corner gets a varying that is 1 there and 0 along the opposite edge.
static void mark_corners(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    (void)uniforms;
    for (int32_t i = 0; i < 3; i++) {
        limn_vertex vertex = *in->vertices[i];
        limn_vec3_store((limn_vec3){i == 0, i == 1, i == 2}, vertex.varyings + EXTRA);
        limn_emit_vertex(out, &vertex);
    }
}

// Such a varying, over its change per pixel, is the distance to that edge in pixels.
static void paint_edges(const void *uniforms, limn_fragment_batch *batch) {
    solid_fragment(uniforms, batch);
    LIMN_FOR_LANES (i, batch->count) {
        limn_vf nearest = limn_splat(1);
        for (int32_t edge = EXTRA; edge < EXTRA + 3; edge++) {
            const limn_vf2 change = {limn_load(batch->ddx[edge], i), limn_load(batch->ddy[edge], i)};
            nearest = limn_min(limn_load(batch->varyings[edge], i) / limn_length2(change), nearest);
        }
        const limn_vf3 wire = limn_splat_rgb((limn_rgb){0.55F, 0.9F, 1});
        limn_store3(batch->color, i, limn_mix3(wire, limn_load3(batch->color, i), limn_saturate(nearest)));
    }
}

static bool set_up(limn_context *context, limn_error *error) {
    (void)context;
    (void)error;
    mesh_make_sphere(&ball, 18, 10);
    mesh_make_ring(&ring, 20, 10);
    return true;
}

static bool draw(const example_frame *frame, limn_error *error) {
    const struct {
        int32_t panel;
        const mesh *shape;
        double size;
        limn_rgb color;
        limn_program program;
    } parts[] = {
        {0, &ball, 0.6, {0.9F, 0.2F, 0.05F}, {.geometry = explode, .fragment = solid_fragment}},
        {1, &ball, 0.7, {0.1F, 0.06F, 0.02F}, {.fragment = solid_fragment}},
        {1,
         &ball,
         0.7,
         {0.95F, 0.6F, 0.2F},
         {.geometry = grow_hair, .geometry_output = LIMN_PRIMITIVE_LINE, .fragment = paint_hair}},
        {2,
         &ring,
         1.1,
         {0.02F, 0.12F, 0.3F},
         {.geometry = mark_corners, .fragment = paint_edges, .derivative_mask = 0x7 << EXTRA}},
    };
    effect states[COUNT_OF(parts)];
    limn_draw_desc draws[COUNT_OF(parts)];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const limn_rect panel = view_panel(frame, parts[i].panel, 3);
        const double size = parts[i].size;
        states[i] = (effect){solid_seen_from((limn_vec3){0, 0, 6}, (limn_vec3){0}, 24, panel),
                             limn_scalar_sin(2 * frame->time)};
        states[i].object.color = parts[i].color;
        states[i].object.model =
            limn_mat4_multiply(limn_mat4_rotation((limn_vec3){1, 0.4, 0.3}, 0.9 + frame->time / 2),
                               limn_mat4_scaling((limn_vec3){size, size, size}));
        draws[i] = mesh_draw(parts[i].shape, parts[i].program, &states[i]);
        draws[i].program.vertex = solid_vertex;
        draws[i].program.varying_count = EXTRA + 3;
        draws[i].viewport = panel;
        draws[i].cull = LIMN_CULL_NONE; // the far pieces show through the gaps
    }
    const limn_pass_desc pass = view_pass(frame);
    return limn_pass_run(frame->context, &pass, draws, COUNT_OF(draws), error);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "geometry_shaders", .width = 660, .height = 240, .set_up = set_up, .draw = draw},
        argc, argv);
}
