// Stencil, depth offset and output, coverage, qualifiers and several targets, each against a value worked out
// by hand; and all of them at once for identical pixels.
#include "raster/plain.h"

#include <math.h>

static const plain_vertex SCREEN[3] = {{{-1, -1, 0.5F, 1}, {0.25F, 0.5F, 0.75F, 0.5F}},
                                       {{3, -1, 0.5F, 1}, {0.25F, 0.5F, 0.75F, 0.5F}},
                                       {{-1, 3, 0.5F, 1}, {0.25F, 0.5F, 0.75F, 0.5F}}};

// The first pixel of whichever image `slot` points to, within `desc`.
static limn_rgba first_pixel(limn_pass_desc *desc, limn_image **slot, const limn_draw_desc *draws,
                             size_t count) {
    const bool is_color = slot != &desc->depth && slot != &desc->stencil;
    *slot = test_image(test_context(), 4, 4, is_color ? LIMN_FORMAT_RGBA32F : LIMN_FORMAT_R32F);
    run_draws(test_context(), desc, draws, count);
    const limn_rgba pixel = limn_image_get(*slot, 0, 0);
    limn_image_destroy(*slot);
    *slot = NULL;
    return pixel;
}

Test(tests_and_targets, stencil_operations_follow_the_two_tests_early_or_late) {
    const float results[] = {255, 0, 0x35, 255, 254, 0, 0, 254}; // from 255
    for (int32_t i = 0; i < 8 * 3 * 2 * 2; i++) {
        const int32_t outcome = i / 8 % 3; // the stencil fails, the depth fails, both pass
        limn_draw_desc draw = plain_draw(SCREEN, 3);
        draw.program.discards = i / 24 % 2 != 0;
        draw.front_is_clockwise = i / 48 != 0;
        draw.depth.compare = outcome == 1 ? LIMN_COMPARE_LESS : LIMN_COMPARE_GREATER;
        draw.stencil = (limn_stencil_state){.enabled = true, .two_sided = true};
        limn_stencil_face *face = draw.front_is_clockwise ? &draw.stencil.back : &draw.stencil.front;
        *face = (limn_stencil_face){LIMN_COMPARE_EQUAL, 0x35, .ignored_bits = outcome == 0 ? 0x0F : 0xCA};
        *(limn_stencil_op *[]){&face->fail, &face->depth_fail, &face->pass}[outcome] = i % 8;
        limn_pass_desc desc = {.clear_stencil = 255};
        assert_near(first_pixel(&desc, &desc.stencil, &draw, 1).r, results[i % 8], 0);
        assert_near(first_pixel(&desc, &desc.depth, &draw, 1).r, outcome == 2 ? 0.5 : 0, 0);
        face->protected_bits = 0xF0;
        assert_near(first_pixel(&desc, &desc.stencil, &draw, 1).r, (int32_t)results[i % 8] | 0xF0, 0);
    }
}

Test(tests_and_targets, polygon_offset_adds_slope_and_steps) {
    plain_vertex tilted[3] = {SCREEN[0], SCREEN[1], SCREEN[2]};
    tilted[1].position[2] = 0.75F; // a 32nd for each pixel
    limn_draw_desc draw = plain_draw(tilted, 3);
    draw.depth = (limn_depth_state){.offset_slope = 2, .offset_units = 16};
    limn_pass_desc desc = {0};
    assert_near(first_pixel(&desc, &desc.depth, &draw, 1).r, 0.5 + 2.5 / 32 + 16 * 0x1p-24, 0);
}

Test(tests_and_targets, polygon_offset_stops_at_the_ends_of_the_depth_range) {
    for (int32_t i = 0; i < 4; i++) {
        limn_draw_desc draw = plain_draw(SCREEN, 3);
        draw.program.discards = i / 2 != 0;
        draw.depth = (limn_depth_state){.compare = i % 2 != 0 ? LIMN_COMPARE_GREATER : LIMN_COMPARE_LESS,
                                        .offset_units = i % 2 != 0 ? 1e8F : -1e8F};
        limn_pass_desc desc = {.clear_depth = 0.5F};
        assert_near(first_pixel(&desc, &desc.depth, &draw, 1).r, i % 2, 0);
    }
}

Test(tests_and_targets, a_byte_target_clamps_the_blend_constant) {
    limn_draw_desc draw = plain_draw(SCREEN, 3);
    draw.blend = (limn_blend_state){true, {.src = LIMN_FACTOR_CONSTANT_COLOR}, .constant = {3, 0, 0, 0}};
    limn_pass_desc desc = {0};
    assert_near(first_pixel(&desc, &desc.color, &draw, 1).r, 0.75, 0);
    desc.color = test_image(test_context(), 4, 4, LIMN_FORMAT_RGBA8);
    run_draws(test_context(), &desc, &draw, 1);
    assert_near(limn_image_get(desc.color, 0, 0).r, 0.25, 0.005);
    limn_image_destroy(desc.color);
}

static limn_rgba write_everything(const void *uniforms, limn_fragment *fragment) {
    (void)uniforms;
    fragment->depth = fragment->position[2] / 4;
    fragment->extra_colors[0] = (limn_rgba){0.5F, 0, 0, 0};
    fragment->extra_colors[1] = (limn_rgba){fragment->varyings[0], fragment->varyings[1],
                                            fragment->varyings[2], fragment->position[3]};
    return (limn_rgba){1, 1, 1, 1};
}

Test(tests_and_targets, qualifiers_depth_output_and_further_targets) {
    // The second corner is four times as far, and behind a far plane that therefore cuts the triangle.
    const plain_vertex corners[3] = {
        {{-1, -1, 0.5F, 1}, {0, 0, 0}}, {{12, -4, -1, 4}, {8, 8, 8}}, {{-1, 3, 0.5F, 1}, {0, 0, 7}}};
    limn_draw_desc draw = plain_draw(corners, 3);
    draw.program = (limn_program){.vertex = draw.program.vertex,
                                  .plain_fragment = write_everything,
                                  .varying_count = 4,
                                  .noperspective_mask = 2,
                                  .flat_mask = 4,
                                  .reads_position = true,
                                  .writes_depth = true};
    limn_pass_desc desc = {0};
    const double share = 0.5 / 8;
    assert_near(first_pixel(&desc, &desc.depth, &draw, 1).r, (0.5 - 0.75 * share) / 4, 1e-4);
    desc.color = test_image(test_context(), 4, 4, LIMN_FORMAT_RGBA8);
    desc.extra_colors[0] = test_image(test_context(), 4, 4, LIMN_FORMAT_R32F);
    const limn_rgba values = first_pixel(&desc, &desc.extra_colors[1], &draw, 1);
    const double inverse_w = 1 - share + share / 4;
    assert_near(values.r, 8 * share / 4 / inverse_w, 1e-3);
    assert_near(values.g, 8 * share, 1e-3);
    assert_near(values.b, 7, 0);
    assert_near(values.a, inverse_w, 1e-4);
    assert_near(limn_image_get(desc.extra_colors[0], 0, 0).r, 0.5, 0);
    limn_image_destroy(desc.color);
    limn_image_destroy(desc.extra_colors[0]);
}

Test(tests_and_targets, blend_equations_constants_and_masks) {
    const double expected[] = {0.25 * 0.25 + 0.375 * 0.25, 0.25 * 0.25 - 0.375 * 0.25,
                               0.375 * 0.25 - 0.25 * 0.25, 0.25, 0.375};
    for (limn_blend_equation equation = LIMN_EQUATION_ADD; equation <= LIMN_EQUATION_MAX; equation++) {
        limn_draw_desc draw = plain_draw(SCREEN, 3);
        draw.blend = (limn_blend_state){
            true,
            {LIMN_FACTOR_SRC_ALPHA_SATURATE, LIMN_FACTOR_ONE_MINUS_CONSTANT_COLOR, equation},
            .constant = {0.75F, 0, 0, 0}};
        draw.masked_channels = LIMN_GREEN;
        limn_pass_desc desc = {.clear_color = {0.375F, 7, 0, 0.75F}};
        const limn_rgba color = first_pixel(&desc, &desc.color, &draw, 1);
        cr_assert(color.r == expected[equation] && color.g == 7 && color.a == 0, "equation %d", equation);
    }
}

Test(tests_and_targets, alpha_becomes_coverage_within_the_scissor) {
    for (int32_t samples = 2; samples <= 8; samples *= 2) {
        uint64_t passed = 0;
        limn_draw_desc draw = plain_draw(SCREEN, 3);
        draw.alpha_to_coverage = true;
        draw.scissor = (limn_rect){-1, 0, 4, 2};
        draw.samples_passed = &passed;
        limn_pass_desc desc = {.samples = samples};
        assert_near(first_pixel(&desc, &desc.color, &draw, 1).g, 0.25, 0);
        cr_assert_eq(passed, 3U * samples);
    }
}

static void spread_patch(const void *uniforms, const limn_patch *patch, limn_vertex_batch *batch) {
    (void)uniforms;
    for (int32_t i = 0; i < batch->count * 4; i++) {
        float *position = &batch->position[i % 4][i / 4];
        float *color = &batch->varyings[i % 4][i / 4];
        *position = *color = 0;
        for (int32_t corner = 0; corner < 3; corner++) {
            *position += batch->attributes[0][corner][i / 4] * patch->vertices[corner].position[i % 4];
            *color += batch->attributes[0][corner][i / 4] * patch->vertices[corner].varyings[i % 4];
        }
    }
}

static limn_image *draw_every_feature(limn_context *context, limn_rect region, const void *user) {
    static plain_vertex vertices[48][12];
    limn_draw_desc draws[48];
    uint64_t random = 9;
    for (int32_t i = 0; i < 48; i++) {
        for (int32_t value = 0; value < 12 * 4; value++) {
            vertices[i][value / 4].position[value % 4] =
                (float)test_uniform(&random, value % 4 < 2 ? -1.5 : -0.1, value % 4 == 2 ? 1 : 2);
            vertices[i][value / 4].color[value % 4] = (float)test_uniform(&random, -0.3, 1);
        }
        limn_draw_desc *draw = &draws[i];
        const uint32_t bits = test_random(&random);
        *draw = plain_draw(vertices[i], 12);
        draw->viewport = (limn_rect){-region.x, -region.y, 150, 100};
        draw->topology = i % 12;
        draw->program.tessellation =
            (limn_tessellation){.evaluation = i % 12 == LIMN_PATCHES ? spread_patch : NULL, .inner = {5}};
        draw->program.flat_mask = bits & 1;
        draw->program.noperspective_mask = bits & 2;
        draw->program.clip_distance_mask = bits & 4;
        draw->program.centroid_mask = bits >> 4 & 15;
        draw->polygon_mode = (bits >> 8) % 3;
        draw->point_size = draw->line_width = (float)(bits >> 12 & 15) * 0.7F;
        draw->smooth = (bits >> 16 & 1) != 0;
        draw->alpha_to_coverage = (bits >> 17 & 3) == 0;
        draw->stencil = (limn_stencil_state){
            (bits >> 19 & 1) != 0, .front = {LIMN_COMPARE_GREATER, 3, .pass = LIMN_STENCIL_INCREMENT}};
        draw->depth = (limn_depth_state){.compare = bits >> 20 & 3, .offset_slope = (float)(bits >> 22 & 1)};
        draw->blend = (limn_blend_state)LIMN_BLEND_OVER;
        draw->blend.enabled = (bits >> 23 & 1) != 0;
    }
    limn_image *image = test_image(context, region.width, region.height, LIMN_FORMAT_RGBA32F);
    run_draws(context,
              &(limn_pass_desc){.color = image, .samples = *(const int32_t *)user, .clear_depth = 0.5F},
              draws, 48);
    return image;
}

Test(tests_and_targets, every_feature_gives_the_same_pixels_everywhere) {
    for (int32_t samples = 1; samples <= 8; samples *= 8) {
        assert_same_everywhere(draw_every_feature, 150, 100, &samples);
    }
}
