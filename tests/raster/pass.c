// What a pass does with its targets and buffers, and how it refuses wrong ones.
#include "raster/plain.h"

#include <math.h>

static const plain_vertex WHOLE_SCREEN[3] = {{{-1, -1, 0.5F, 1}, {1, 0.5F, 0, 0.5F}},
                                             {{3, -1, 0.5F, 1}, {1, 0.5F, 0, 0.5F}},
                                             {{-1, 3, 0.5F, 1}, {1, 0.5F, 0, 0.5F}}};

Test(pass, encodes_srgb_to_the_nearest_step) {
    const int32_t width = 8192;
    const plain_vertex ramp[3] = {
        {{-1, -1, 0.5F, 1}, {0}}, {{3, -1, 0.5F, 1}, {2, 0.125F}}, {{-1, 3, 0.5F, 1}, {0}}};
    const limn_draw_desc draw = plain_draw(ramp, 3);
    limn_image *image = test_image(test_context(), width, 1, LIMN_FORMAT_RGBA8);
    run_draws(test_context(), &(limn_pass_desc){.color = image}, &draw, 1);
    for (int32_t i = 0; i < width * 2; i++) {
        const int32_t x = i / 2;
        const double linear = (x + 0.5) / width / (i % 2 == 0 ? 1 : 16);
        const double exact = linear <= 0.0031308 ? linear * 12.92 : 1.055 * pow(linear, 1 / 2.4) - 0.055;
        assert_near(((const uint8_t *)test_pixel(image, x, 0))[i % 2], exact * 255, 0.506);
    }
    limn_image_destroy(image);
}

Test(pass, keeps_what_it_does_not_draw_in_the_callers_own_memory) {
    uint8_t memory[70][80][4];
    uint8_t before[70][80][4];
    uint64_t random = 1;
    for (size_t i = 0; i < sizeof memory; i++) {
        ((uint8_t *)memory)[i] = (uint8_t)test_random(&random);
    }
    memcpy(before, memory, sizeof memory);
    limn_image *image = limn_image_create(
        test_context(),
        &(limn_image_desc){.width = 67, .height = 69, .pixels = memory, .stride = sizeof memory[0]}, NULL);
    limn_draw_desc draw = plain_draw(WHOLE_SCREEN, 3);
    draw.viewport = (limn_rect){65, 66, 1, 1};
    run_draws(test_context(), &(limn_pass_desc){.color = image, .keep_color = true, .samples = 4}, &draw, 1);
    memcpy(before[66][65], (uint8_t[]){255, 188, 0, 128}, 4);
    cr_assert_arr_eq(memory, before, sizeof memory);
    limn_image_destroy(image);
}

Test(pass, depth_carries_from_one_pass_to_the_next) {
    limn_image *depth = test_image(test_context(), 70, 10, LIMN_FORMAT_R32F);
    limn_draw_desc draw = plain_draw(WHOLE_SCREEN, 3);
    draw.viewport = (limn_rect){0, 0, 30, 10};
    run_draws(test_context(), &(limn_pass_desc){.depth = depth}, &draw, 1);
    draw.viewport.width = 70;
    for (int32_t discards = 0; discards < 2; discards++) {
        uint64_t passed = 0;
        draw.program.discards = discards != 0;
        draw.depth.read_only = true;
        draw.samples_passed = &passed;
        run_draws(test_context(), &(limn_pass_desc){.depth = depth, .keep_depth = true, .samples = 4}, &draw,
                  1);
        cr_assert_eq(passed, 40 * 10 * 4);
    }
    limn_image_destroy(depth);
}

Test(pass, premultiplied_samples_become_straight_alpha) {
    limn_image *image = test_image(test_context(), 1, 1, LIMN_FORMAT_RGBA8);
    limn_draw_desc draw = plain_draw(WHOLE_SCREEN, 3);
    draw.blend = (limn_blend_state)LIMN_BLEND_OVER;
    run_draws(test_context(), &(limn_pass_desc){.color = image, .premultiplied = true}, &draw, 1);
    cr_assert_arr_eq(test_pixel(image, 0, 0), ((uint8_t[]){255, 188, 0, 128}), 4);
    limn_image_destroy(image);
}

Test(pass, an_index_out_of_range_leaves_the_image_untouched) {
    limn_image *image = test_image(test_context(), 4, 4, LIMN_FORMAT_R32F);
    const uint16_t indices[6] = {0, 1, 2, 0, 1, 3};
    limn_draw_desc draw = plain_draw(WHOLE_SCREEN, 3);
    draw.indices = indices;
    draw.index_type = LIMN_INDEX_UINT16;
    draw.index_count = 6;
    limn_error error;
    limn_pass *pass = limn_pass_begin(test_context(), &(limn_pass_desc){.color = image}, NULL);
    cr_assert(limn_pass_draw(pass, &draw, NULL));
    cr_assert_not(limn_pass_end(pass, &error));
    cr_assert_str_eq(error.message, "draw 0: indices holds 3, but vertex_count is 3");
    cr_assert_eq(limn_image_get(image, 1, 1).r, 0);

    draw.index_count = 3;
    run_draws(test_context(), &(limn_pass_desc){.color = image}, &draw, 1);
    cr_assert_eq(limn_image_get(image, 1, 1).r, 1);
    limn_image_destroy(image);
}

Test(pass, a_wrong_descriptor_is_named) {
    limn_image *image = test_image(test_context(), 4, 4, LIMN_FORMAT_RGBA8);
    limn_error error;
    cr_assert_null(limn_pass_begin(test_context(), &(limn_pass_desc){.extra_colors = {image}}, &error));
    assert_contains(error.message, "extra_colors[0] is set, but color is not");
    cr_assert_null(limn_pass_begin(test_context(), &(limn_pass_desc){.color = image, .samples = 3}, &error));
    assert_contains(error.message, "samples is 3");
    cr_assert_null(limn_pass_begin(test_context(), &(limn_pass_desc){.depth = image}, &error));
    assert_contains(error.message, "R32F");

    limn_draw_desc draws[5];
    for (int32_t i = 0; i < 5; i++) {
        draws[i] = plain_draw(WHOLE_SCREEN, 3);
    }
    draws[0].program.vertex = NULL;
    draws[1].program.derivative_mask = 1 << 4;
    draws[2].attributes[1].components = 5;
    draws[3].viewport = (limn_rect){0, 0, 4, -1};
    draws[4].index_count = 3;
    const char *const expected[5] = {
        "draw 0: give exactly one of program.vertex", "draw 1: program.derivative_mask",
        "draw 2: attributes[1]: components is 5", "viewport.height", "indices is NULL"};
    limn_pass *pass = limn_pass_begin(test_context(), &(limn_pass_desc){.color = image}, NULL);
    for (int32_t i = 0; i < 5; i++) {
        cr_assert_not(limn_pass_draw(pass, &draws[i], &error));
        assert_contains(error.message, expected[i]);
    }
    limn_pass_cancel(pass);
    limn_image_destroy(image);
}
