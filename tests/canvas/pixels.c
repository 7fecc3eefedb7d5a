// Blending, blits, and what holds for all kinds of drawing.
#include "board.h"
#include "support/files.h"
#include "support/scarce.h"

#include <math.h>
#include <stdlib.h>

static const limn_image_desc KINDS[] = {
    {.format = LIMN_FORMAT_RGBA8},  {.format = LIMN_FORMAT_RGBA8, .linear = true},
    {.format = LIMN_FORMAT_RGBA16}, {.format = LIMN_FORMAT_RGBA32F},
    {.format = LIMN_FORMAT_R32F},
};

static board noisy_board(int32_t kind, int32_t width, uint64_t seed) {
    limn_image_desc desc = KINDS[kind];
    desc.width = width;
    desc.height = 6;
    const board b = board_of(desc);
    for (int32_t i = 0; i < width * 6; i++) {
        const limn_point u = random_place(&seed, 0, 1);
        const limn_point v = random_place(&seed, 0, 1);
        const float alpha = i < 2 * width ? 1 : (float)fmax(v.y * 1.2 - 0.2, 0);
        limn_image_set(b.image, i % width, i / width, (limn_rgba){(float)u.x, (float)u.y, (float)v.x, alpha});
    }
    return b;
}

// By way of premultiplied colours, one pixel at a time.
static void slow_over(limn_image *image, int32_t x, int32_t y, limn_rgba top) {
    const limn_rgba under = limn_image_get(image, x, y);
    const float rest = under.a * (1 - top.a);
    const float alpha = top.a + rest;
    if (top.a > 0) {
        limn_image_set(image, x, y,
                       (limn_rgba){(top.r * top.a + under.r * rest) / alpha,
                                   (top.g * top.a + under.g * rest) / alpha,
                                   (top.b * top.a + under.b * rest) / alpha, alpha});
    }
}

// An 8-bit value that is about halfway between two steps may go either way.
static void assert_close(board a, board b) {
    const limn_image_desc *desc = limn_image_describe(a.image);
    const double tolerance = desc->format == LIMN_FORMAT_RGBA8 ? 0.01 : 5e-5;
    int32_t unequal = 0;
    for (int32_t i = 0; i < desc->width * desc->height; i++) {
        const limn_rgba p = limn_image_get(a.image, i % desc->width, i / desc->width);
        const limn_rgba q = limn_image_get(b.image, i % desc->width, i / desc->width);
        const double error =
            fmaxf(fmaxf(fabsf(p.r - q.r), fabsf(p.g - q.g)), fmaxf(fabsf(p.b - q.b), fabsf(p.a - q.a)));
        assert_near(error, 0, tolerance);
        unequal += error > 5e-5;
    }
    cr_assert_lt(unequal, desc->width * desc->height / 40);
}

Test(canvas_pixels, rectangles_blend_in_linear_light_in_every_format) {
    for (int32_t i = 0; i < 5 * 3; i++) {
        const board ours = noisy_board(i % 5, 150, 1);
        const board slow = noisy_board(i % 5, 150, 1);
        const limn_rgba color = {0.91F, 0.31F, 0.02F, (float[]){0, 0.3713F, 1}[i / 5]};
        limn_canvas_rect(ours.canvas, (limn_rect){3, 1, INT32_MAX, 4}, color);
        for (int32_t p = 0; p < 147 * 4; p++) {
            slow_over(slow.image, 3 + p % 147, 1 + p / 147, color);
        }
        assert_close(ours, slow);
        board_free(ours);
        board_free(slow);
    }
}

Test(canvas_pixels, half_white_over_black_is_188_and_clear_replaces) {
    uint8_t pixel[4] = {0, 0, 0, 255};
    const board b = board_of((limn_image_desc){.width = 1, .height = 1, .pixels = pixel});
    limn_canvas_rect(b.canvas, (limn_rect){0, 0, 1, 1}, HALF);
    cr_assert_arr_eq(pixel, ((uint8_t[]){188, 188, 188, 255}), 4);
    limn_canvas_clear(b.canvas, (limn_rgba){1, 0, 0, 0.2F});
    cr_assert_arr_eq(pixel, ((uint8_t[]){255, 0, 0, 51}), 4);
    board_free(b);
}

static void check_blit(board ours, board slow, const limn_image *source, limn_blit_desc desc) {
    cr_assert(limn_canvas_blit(ours.canvas, &desc, NULL));
    for (int32_t i = 0; i < desc.part.width * desc.part.height; i++) {
        const int32_t x = i % desc.part.width;
        const int32_t y = i / desc.part.width;
        limn_rgba color = limn_image_get(source, desc.part.x + x, desc.part.y + y);
        color.a *= 1 - desc.fade;
        slow_over(slow.image, desc.x + x, desc.y + y, color);
    }
    assert_close(ours, slow);
    board_free(ours);
    board_free(slow);
}

Test(canvas_pixels, blits_blend_between_all_formats) {
    for (int32_t i = 0; i < 5 * 5 * 2; i++) {
        const board source = noisy_board(i % 5, 140, 2);
        const int32_t kind = i / 5 % 5;
        const limn_blit_desc desc = {
            source.image, {-2, i % 2, 150, 5}, i % 3 * 11 - 11, i % 3 - 1, i < 25 ? 0 : 0.3137F};
        check_blit(noisy_board(kind, 150, 3), noisy_board(kind, 150, 3), source.image, desc);
        board_free(source);
    }
}

Test(canvas_pixels, an_image_can_be_blitted_onto_itself) {
    const board before = noisy_board(0, 150, 4);
    for (int32_t i = 0; i < 9; i++) {
        const board b = noisy_board(0, 150, 4);
        const limn_blit_desc desc = {b.image, {0, 0, 150, 6}, i % 3 * 5 - 5, i / 3 - 1, 0};
        check_blit(b, noisy_board(0, 150, 4), before.image, desc);
    }
    const board untouched = noisy_board(0, 150, 4);
    const limn_blit_desc far = {before.image, {INT32_MIN, 0, INT32_MAX, 5}, INT32_MAX, INT32_MIN, 0};
    cr_assert(limn_canvas_blit(before.canvas, &far, NULL));
    cr_assert(images_are_equal(before.image, untouched.image));
    board_free(before);
    board_free(untouched);
}

static bool draw_everything(limn_canvas *canvas, const limn_image *sprite, limn_error *error) {
    const limn_point points[] = {{-9, 3}, {60, -20}, {-30, 70}, {55, 44}, {20, 2}, {24, 20}, {19, 11}};
    const limn_rgba colors[7] = {{1, 0, 0, 1}, {0, 1, 0, 0.5F}, {0, 0, 1, 1}, WHITE, HALF, {1, 1, 0, 0.7F}};
    const limn_path path = {points, 7, "MCLE", false};
    const limn_rgba tint = {0.1F, 0.7F, 0.4F, 0.4F};
    limn_canvas_clear(canvas, (limn_rgba){0.1F, 0.1F, 0.2F, 0.8F});
    limn_canvas_rect(canvas, (limn_rect){5, 5, 70, 9}, tint);
    bool ok = true;
    for (int32_t i = 0; i < 4 && ok; i++) {
        const limn_stroke_desc stroke = {path, tint, 1 + i, i % 3, i % 3, 0, (double[]){7}, i % 2, 0, i == 3};
        ok = limn_canvas_fill(canvas, &(limn_fill_desc){path, tint, i < 2 ? colors : NULL, i / 2, i % 2},
                              error) &&
             limn_canvas_stroke(canvas, &stroke, error) &&
             limn_canvas_line(canvas, &(limn_line_desc){points[i], points[i + 1], HALF, i, 3}, error) &&
             limn_canvas_ellipse(canvas, &(limn_ellipse_desc){20, 25, 9 * i, 21, tint, i == 1}, error);
    }
    return ok && limn_canvas_blit(canvas, &(limn_blit_desc){.image = sprite, .x = -3, .y = 30}, error) &&
           limn_canvas_text(canvas, &(limn_text_desc){"Åg\n@W", {-2, 1}, HALF, .scale = 3}, error);
}

// The image is a window in the caller's larger buffer, so a stray write would show.
Test(canvas_pixels, clipping_changes_no_pixel_inside_and_touches_none_outside) {
    const board sprite = noisy_board(0, 70, 5);
    const board whole = board_new();
    const board buffer =
        board_of((limn_image_desc){.width = SIDE + 8, .height = SIDE + 8, .format = LIMN_FORMAT_RGBA32F});
    limn_image_desc inner = *limn_image_describe(buffer.image);
    inner.pixels = (uint8_t *)inner.pixels + 4 * inner.stride + 4 * sizeof(limn_rgba);
    inner.width = inner.height = SIDE;
    const board clipped = board_of(inner);
    cr_assert(draw_everything(whole.canvas, sprite.image, NULL));
    uint64_t seed = 11;
    for (int32_t i = 0; i < 60; i++) {
        const limn_point at = random_place(&seed, -10, 45);
        const limn_point size = random_place(&seed, -3, 60);
        const limn_rect clip = {(int32_t)at.x, (int32_t)at.y, (int32_t)size.x, (int32_t)size.y};
        board_wipe(buffer);
        limn_canvas_clip(clipped.canvas, &clip);
        cr_assert(draw_everything(clipped.canvas, sprite.image, NULL));
        int32_t wrong = 0;
        for (int32_t p = 0; p < (SIDE + 8) * (SIDE + 8); p++) {
            const int32_t x = p % (SIDE + 8) - 4;
            const int32_t y = p / (SIDE + 8) - 4;
            const bool inside =
                x >= clip.x && x < clip.x + clip.width && y >= clip.y && y < clip.y + clip.height;
            const limn_rgba want = inside ? limn_image_get(whole.image, x, y) : (limn_rgba){0};
            const limn_rgba got = limn_image_get(buffer.image, x + 4, y + 4);
            wrong += got.r != want.r || got.g != want.g || got.b != want.b || got.a != want.a;
        }
        cr_assert_eq(wrong, 0, "clip %d", i);
    }
    board_free(clipped);
    board_free(buffer);
    board_free(whole);
    board_free(sprite);
}

// `user` is an image to draw on.
static bool draw_with(limn_context *context, const void *user, limn_error *error) {
    limn_image *image = (limn_image *)user;
    limn_canvas *canvas = limn_canvas_create(context, image, error);
    const bool ok = canvas != NULL && draw_everything(canvas, image, error);
    limn_canvas_destroy(canvas);
    return ok;
}

Test(canvas_pixels, every_instruction_set_draws_the_same) {
    for (int32_t kind = 0; kind < 5; kind++) {
        const board first = noisy_board(kind, 70, 1);
        cr_assert(draw_with(test_context(), first.image, NULL));
        for (limn_isa isa = LIMN_ISA_BASE; isa <= limn_context_isa(test_context()); isa++) {
            limn_context *context = limn_context_create(&(limn_context_desc){.threads = 1, .isa = isa}, NULL);
            const board other = noisy_board(kind, 70, 1);
            cr_assert(draw_with(context, other.image, NULL));
            cr_assert(images_are_equal(first.image, other.image));
            board_free(other);
            limn_context_destroy(context);
        }
        board_free(first);
    }
}

Test(canvas_pixels, survives_scarce_memory) {
    const board b = board_new();
    assert_survives_scarce_memory(draw_with, b.image);
    board_free(b);
}

#define assert_refused(function, type, words, ...)                                                           \
    cr_assert(!function(b.canvas, &(type){__VA_ARGS__}, &error));                                            \
    assert_contains(error.message, words)

Test(canvas_pixels, a_wrong_descriptor_is_named_and_draws_nothing) {
    const board b = board_new();
    const limn_point points[] = {{0, 0}, {40, 9}, {9, 40}, {NAN, 0}};
    const limn_path good = {.points = points, .count = 3};
    limn_error error;
    assert_refused(limn_canvas_line, limn_line_desc, "from and to", .to = points[3], .color = WHITE);
    assert_refused(limn_canvas_line, limn_line_desc, "line method", .method = 9);
    assert_refused(limn_canvas_ellipse, limn_ellipse_desc, "radius_y", .radius_y = -1, .color = WHITE);
    assert_refused(limn_canvas_fill, limn_fill_desc, "points[3]", {points, 4, NULL, false}, .color = WHITE);
    assert_refused(limn_canvas_fill, limn_fill_desc, "take 4 points", {points, 3, "MC", false},
                   .color = WHITE);
    assert_refused(limn_canvas_fill, limn_fill_desc, "verbs[1]", {points, 3, "MXL", false}, .color = WHITE);
    assert_refused(limn_canvas_fill, limn_fill_desc, "start with M", {points, 3, "LLL", false},
                   .color = WHITE);
    assert_refused(limn_canvas_stroke, limn_stroke_desc, "stroke width", good, WHITE, .width = NAN);
    assert_refused(limn_canvas_stroke, limn_stroke_desc, "add up", good, WHITE, .dashes = (double[]){0},
                   .dash_count = 1);
    assert_refused(limn_canvas_stroke, limn_stroke_desc, "more than", good, WHITE,
                   .dashes = (double[]){0, 1e-30}, .dash_count = 2);
    assert_refused(limn_canvas_blit, limn_blit_desc, "fade", b.image, .fade = 2);
    assert_refused(limn_canvas_text, limn_text_desc, "text at", "a", points[3], .color = WHITE);
    cr_assert_eq(ink_total(b), 0);
    board_free(b);
}
