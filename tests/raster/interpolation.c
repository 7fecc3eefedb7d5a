// Varyings, their derivatives and depth, against a ray cast in double precision.
#include "raster/plain.h"

#include <limn/lanes.h>

#include <math.h>

enum {
    SIZE = 96
};

static const double NEAR = 0.25;

// The camera has a 90 degree view, and the varyings are the position in its space.
static plain_vertex from_view_space(float x, float y, float z) {
    return (plain_vertex){{x, y, (float)NEAR, -z}, {x, y, z, 1}};
}

// Where the ray through a point of the image meets the floor y = -1.
static limn_vec3 floor_point(double x, double y) {
    const limn_vec3 ray = {2 * x / SIZE - 1, 1 - 2 * y / SIZE, -1};
    return limn_vec3_scale(ray, -1 / ray.y);
}

static void show_z_and_derivatives(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->color, i,
                    (limn_vf4){limn_load(batch->varyings[0], i), limn_load(batch->varyings[2], i),
                               limn_load(batch->ddx[0], i), limn_load(batch->ddy[2], i)});
    }
}

static void check_floor(float behind) {
    const plain_vertex ground[3] = {from_view_space(-64, -1, behind), from_view_space(64, -1, behind),
                                    from_view_space(0, -1, -48)};
    limn_draw_desc draw = plain_draw(ground, 3);
    draw.program.fragment = show_z_and_derivatives;
    draw.program.derivative_mask = 1 << 0 | 1 << 2;
    limn_image *color = test_image(test_context(), SIZE, SIZE, LIMN_FORMAT_RGBA32F);
    limn_image *depth = test_image(test_context(), SIZE, SIZE, LIMN_FORMAT_R32F);
    run_draws(test_context(), &(limn_pass_desc){.color = color, .depth = depth}, &draw, 1);
    for (int32_t y = SIZE / 2 + 4; y < SIZE; y++) {
        for (int32_t x = 0; x < SIZE; x++) {
            const limn_vec3 p = floor_point(x + 0.5, y + 0.5);
            const double dx = (floor_point(x + 0.5001, y + 0.5).x - p.x) / 0.0001;
            const double dy = (floor_point(x + 0.5, y + 0.5001).z - p.z) / 0.0001;
            const limn_rgba got = limn_image_get(color, x, y);
            assert_near(got.r, p.x, -1e-3 * p.z);
            assert_near(got.g, p.z, -1e-3 * p.z);
            assert_near(got.b, dx, 1e-3 * dx);
            assert_near(got.a, dy, 2e-3 * dy);
            assert_near(limn_image_get(depth, x, y).r, NEAR / -p.z, 1e-5);
        }
    }
    limn_image_destroy(color);
    limn_image_destroy(depth);
}

Test(interpolation, is_perspective_correct) {
    check_floor(-0.5F);
}

Test(interpolation, survives_clipping) {
    check_floor(20);
}

Test(interpolation, centroid_varyings_stay_within_the_triangle) {
    const plain_vertex sliver[3] = {vertex_at(1, 1.2, 0.5F, 32, 32, (limn_rgba){0, 0, 0, 1}),
                                    vertex_at(31, 9, 0.5F, 32, 32, (limn_rgba){0, 0, 0, 1}),
                                    vertex_at(30, 9.4, 0.5F, 32, 32, (limn_rgba){1, 0, 0, 1})};
    limn_image *color = test_image(test_context(), 32, 32, LIMN_FORMAT_RGBA32F);
    for (int32_t centroid = 0; centroid <= 1; centroid++) {
        limn_draw_desc draw = plain_draw(sliver, 3);
        draw.program.centroid_mask = centroid;
        run_draws(test_context(), &(limn_pass_desc){.color = color, .samples = 4}, &draw, 1);
        int32_t outside = 0;
        for (int32_t i = 0; i < 32 * 32; i++) {
            const limn_rgba pixel = limn_image_get(color, i % 32, i / 32);
            outside += pixel.r < 0 || pixel.r > pixel.a;
        }
        cr_assert_eq(outside == 0, centroid, "%d pixels are extrapolated", outside);
    }
    limn_image_destroy(color);
}

// With a near plane at 1 mm, walls 10 cm apart are told apart 10 km away.
Test(interpolation, depth_is_precise_over_a_large_range) {
    const limn_mat4 projection = limn_mat4_perspective(LIMN_PI / 2, 1, 0.001, 1e6);
    plain_vertex walls[9];
    for (int32_t i = 0; i < 9; i++) {
        const double offsets[3] = {0.1, 0, 0.2};
        const double x = i % 3 == 1 ? 5e4 : -1.5e4;
        const double z = -1e4 - offsets[i / 3] + x * 0.1;
        walls[i] = (plain_vertex){{(float)x, i % 3 == 2 ? 5e4F : -1.5e4F,
                                   (float)(projection.m[2][2] * z + projection.m[2][3]), (float)-z},
                                  {i / 3 == 1}};
        for (int32_t axis = 0; axis < 2; axis++) { // the same place on screen, so that only depth differs
            walls[i].position[axis] = walls[i % 3].position[axis] / walls[i % 3].position[3] * (float)-z;
        }
    }
    limn_image *color = test_image(test_context(), 64, 64, LIMN_FORMAT_R32F);
    const limn_draw_desc draw = plain_draw(walls, 9);
    run_draws(test_context(), &(limn_pass_desc){.color = color}, &draw, 1);
    for (int32_t i = 0; i < 64 * 64; i++) {
        cr_assert_eq(limn_image_get(color, i % 64, i / 64).r, 1);
    }
    limn_image_destroy(color);
}

static void many_varyings(const void *uniforms, limn_vertex_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        const int32_t index = batch->index[i];
        const float position[4] = {index == 1 ? 3 : -1, index == 2 ? 3 : -1, 0.5F, 1};
        for (int32_t v = 0; v < LIMN_MAX_VARYINGS; v++) {
            batch->position[v % 4][i] = position[v % 4];
            batch->varyings[v][i] = (float)v;
        }
    }
}

static void show_one_varying(const void *uniforms, limn_fragment_batch *batch) {
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf value = limn_load(batch->varyings[*(const int32_t *)uniforms], i);
        limn_store(batch->color[0], i, limn_select(limn_load_int(batch->front_facing, i), value, -value));
    }
}

Test(interpolation, every_varying_arrives_with_its_uniforms_and_facing) {
    limn_image *color = test_image(test_context(), LIMN_MAX_VARYINGS, 1, LIMN_FORMAT_R32F);
    limn_pass *pass = limn_pass_begin(test_context(), &(limn_pass_desc){.color = color}, NULL);
    for (int32_t v = 0; v < LIMN_MAX_VARYINGS; v++) {
        const limn_draw_desc draw = {
            .program = {.vertex = many_varyings, .fragment = show_one_varying, .varying_count = v + 1},
            .uniforms = &v,
            .uniform_size = sizeof v,
            .vertex_count = 3,
            .viewport = {v, 0, 1, 1},
            .front_is_clockwise = v % 2 != 0,
        };
        cr_assert(limn_pass_draw(pass, &draw, NULL));
    }
    cr_assert(limn_pass_end(pass, NULL));
    for (int32_t v = 0; v < LIMN_MAX_VARYINGS; v++) {
        cr_assert_eq(limn_image_get(color, v, 0).r, v % 2 != 0 ? -v : v);
    }
    limn_image_destroy(color);
}
