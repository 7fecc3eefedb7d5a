// The rasterizer without a scene: each kind of shader, textures, and the state of a draw.
#include "check.h"

#include <limn/lanes.h>

static const float CORNERS[] = {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0};

typedef struct uniforms {
    limn_mat4 matrix;
    const limn_texture *texture;
} uniforms;

static void vertex(const void *data, limn_vertex_batch *batch) {
    const uniforms *given = data;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf3 place = limn_load3(batch->attributes[0], i);
        limn_store4(batch->position, i, limn_transform_point(&given->matrix, place));
        limn_store2(batch->varyings, i, limn_make2(limn_saturate(place.x), limn_splat(0.5F)));
    }
}

static void fragment(const void *data, limn_fragment_batch *batch) {
    const uniforms *given = data;
    const limn_sampler sampler = {.mag_filter = LIMN_FILTER_NEAREST, .wrap_u = LIMN_WRAP_CLAMP};
    const limn_lookup lookup = {
        .count = batch->count, .coords = batch->varyings, .ddx = batch->ddx, .ddy = batch->ddy};
    limn_texture_sample(given->texture, &sampler, &lookup, batch->color);
}

static void plain_vertex(const void *data, const limn_vertex_input *in, limn_vertex *out) {
    (void)data;
    *out = (limn_vertex){.position = {in->attributes[0][0], in->attributes[0][1], 0.75F, 1}};
}

static limn_rgba plain_fragment(const void *data, limn_fragment *in) {
    in->discard = in->position[1] > 8;
    return *(const limn_rgba *)data;
}

static void control(const void *data, limn_patch *patch) {
    (void)data;
    patch->outer[0] = patch->outer[1] = patch->outer[2] = patch->outer[3] = patch->inner[0] =
        patch->inner[1] = 2;
}

static void evaluate(const void *data, const limn_patch *patch, limn_vertex_batch *batch) {
    (void)data;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf2 uv = limn_load2(batch->attributes[0], i);
        const limn_vf depth = limn_splat(patch->vertices[0].position[2]);
        limn_store4(batch->position, i, limn_make4(limn_make3(uv.x, uv.y, depth), limn_splat(1)));
    }
}

static void twice(const void *data, const limn_primitive *in, limn_primitive_stream *out) {
    (void)data;
    for (int copy = 0; copy < 2; copy++) {
        for (int32_t i = 0; i < in->vertex_count; i++) {
            limn_emit_vertex(out, in->vertices[i]);
        }
        limn_end_strip(out);
    }
}

static void square(void *numbers, const limn_compute_batch *batch) {
    for (int32_t i = 0; i < batch->count; i++) {
        ((int32_t *)numbers)[batch->first + (uint64_t)i] = batch->id[0][i] * batch->id[0][i];
    }
}

// Red on the left, green on the right.
static limn_texture *make_texture(limn_context *context) {
    uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 255};
    limn_image *image =
        limn_image_create(context, &(limn_image_desc){.width = 2, .height = 1, .pixels = texels}, &error);
    const limn_texture_desc desc = {.image = image, .type = LIMN_TEXTURE_2D};
    limn_texture *texture = limn_texture_create(context, &desc, &error);
    CHECK(texture && limn_texture_update(texture, &desc, &error));
    limn_image_destroy(image);

    CHECK(limn_texture_levels(texture) == 2 && limn_texture_size(texture, 1).width == 1);
    CHECK(about_color(limn_texture_fetch_one(texture, 1, 0, 0, 0), 0, 1, 0));
    const limn_plain_lookup middle = {.coords = (float[]){0.5F, 0.5F}};
    CHECK(about_color(limn_texture_sample_one(texture, NULL, &middle), 0.5, 0.5, 0));
    limn_floats rgba[4];
    limn_texture_fetch(texture, &(limn_fetch){.count = 1}, rgba);
    CHECK(about(rgba[0][0], 1));
    return texture;
}

static void draw_layers(limn_context *context, const limn_texture *texture) {
    limn_image *color = limn_image_create(context, &(limn_image_desc){.width = 16, .height = 16}, &error);
    limn_image *depth = limn_image_create(
        context, &(limn_image_desc){.width = 16, .height = 16, .format = LIMN_FORMAT_R32F}, &error);
    limn_pass_stats stats;
    const limn_pass_desc desc = {
        .color = color, .depth = depth, .samples = 4, .clear_color = {.a = 1}, .stats = &stats};
    limn_pass_cancel(limn_pass_begin(context, &desc, &error));
    limn_pass *pass = limn_pass_begin(context, &desc, &error);

    const uniforms given = {.matrix = limn_mat4_translation((limn_vec3){.z = 0.5}), .texture = texture};
    const uint16_t indices[] = {0, 1, 2, 2, 1, 3};
    uint64_t passed = 0;
    const limn_draw_desc below = {
        .program = {.vertex = vertex, .fragment = fragment, .varying_count = 2, .derivative_mask = 3},
        .uniforms = &given,
        .uniform_size = sizeof given,
        .vertex_count = 4,
        .attributes = {{.data = CORNERS, .components = 3}},
        .indices = indices,
        .index_count = 6,
        .index_type = LIMN_INDEX_UINT16,
        .cull = LIMN_CULL_BACK,
        .stencil = {.enabled = true,
                    .front = {.compare = LIMN_COMPARE_ALWAYS, .reference = 7, .pass = LIMN_STENCIL_REPLACE}},
        .samples_passed = &passed,
    };
    const limn_draw_desc veil = {
        .program = {.plain_vertex = plain_vertex,
                    .plain_fragment = plain_fragment,
                    .reads_position = true,
                    .discards = true},
        .uniforms = &(limn_rgba){.b = 1, .a = 0.5F},
        .vertex_count = 4,
        .attributes = {{.data = CORNERS, .components = 2, .stride = 3 * sizeof(float)}},
        .topology = LIMN_TRIANGLE_STRIP,
        .scissor = {.width = 8, .height = 16},
        .stencil = {.enabled = true, .front = {.compare = LIMN_COMPARE_EQUAL, .reference = 7}},
        .depth = {.compare = LIMN_COMPARE_GREATER, .read_only = true},
        .blend = LIMN_BLEND_OVER,
    };
    CHECK(pass && limn_pass_draw(pass, &below, &error) && limn_pass_draw(pass, &veil, &error) &&
          limn_pass_end(pass, &error));
    CHECK(pixel_is(color, 1, 1, 0.5, 0, 0.5) && pixel_is(color, 1, 14, 1, 0, 0) &&
          pixel_is(color, 14, 1, 0, 1, 0));
    CHECK(about(limn_image_get(depth, 1, 1).r, 0.5) && passed == 16 * 16 * 4 && stats.draws == 2);
    limn_image_destroy(color);
    limn_image_destroy(depth);
}

// A quad at level 2 is eight triangles, and the geometry shader doubles them.
static void capture(limn_context *context) {
    float positions[48 * 4];
    uint64_t count = 0;
    const limn_draw_desc draw = {
        .program = {.plain_vertex = plain_vertex,
                    .tessellation = {.control = control, .evaluation = evaluate, .domain = LIMN_DOMAIN_QUAD},
                    .geometry = twice,
                    .geometry_output = LIMN_PRIMITIVE_TRIANGLE},
        .vertex_count = 4,
        .attributes = {{.data = CORNERS, .components = 3}},
        .topology = LIMN_PATCHES,
        .patch_vertices = 4,
        .feedback = {.data = positions, .capacity = 48, .with_position = true, .vertex_count = &count},
        .no_raster = true,
    };
    CHECK(limn_pass_run(context, &(limn_pass_desc){.samples = 1}, &draw, 1, &error));
    CHECK(count == 48 && about(positions[2], 0.75));
}

int main(void) {
    limn_context *context = limn_context_create(NULL, &error);
    CHECK(context);
    limn_texture *texture = make_texture(context);
    draw_layers(context, texture);
    capture(context);
    int32_t squares[100];
    CHECK(limn_dispatch(context, &(limn_dispatch_desc){.shader = square, .uniforms = squares, .size = {100}},
                        &error));
    CHECK(squares[99] == 99 * 99);
    limn_texture_destroy(texture);
    limn_context_destroy(context);
    return 0;
}
