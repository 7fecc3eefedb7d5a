// Points, lines and polygon modes, by the pixels that they light.
#include "raster/plain.h"

#include <math.h>

enum {
    SIZE = 16
};

static plain_vertex at(double x, double y) {
    return vertex_at(x, y, 0.5F, SIZE, SIZE, (limn_rgba){1, 1, 1, 1});
}

// Red receives the sum of the fragments' alphas.
static limn_image *add_up(limn_draw_desc draw, limn_topology topology) {
    limn_image *image = test_image(test_context(), SIZE, SIZE, LIMN_FORMAT_RGBA32F);
    make_additive(&draw);
    draw.blend.color.src = LIMN_FACTOR_SRC_ALPHA;
    draw.topology = topology;
    run_draws(test_context(), &(limn_pass_desc){.color = image}, &draw, 1);
    return image;
}

// Asserts the top left corner of the picture, a digit a pixel, and that the rest is empty.
static void assert_lights(limn_draw_desc draw, limn_topology topology, int32_t width, const char *expected) {
    limn_image *image = add_up(draw, topology);
    for (int32_t i = 0; i < SIZE * SIZE; i++) {
        const size_t place = (size_t)i / SIZE * width + i % SIZE;
        const int32_t count = i % SIZE < width && place < strlen(expected) ? expected[place] - '0' : 0;
        cr_assert_eq(limn_image_get(image, i % SIZE, i / SIZE).r, (float)count, "%s: (%d, %d)", expected,
                     i % SIZE, i / SIZE);
    }
    limn_image_destroy(image);
}

Test(lines, light_their_first_pixel_but_not_their_last) {
    assert_lights(plain_draw((plain_vertex[]){at(0.5, 0.5), at(5.5, 2.5)}, 2), LIMN_LINES, 6,
                  "110000"
                  "001100"
                  "000010");
    assert_lights(plain_draw((plain_vertex[]){at(5.5, 2.5), at(0.5, 0.5)}, 2), LIMN_LINES, 6,
                  "010000"
                  "001100"
                  "000011");
    assert_lights(plain_draw((plain_vertex[]){at(0.5, 0.5), at(3.5, 0.5), at(3.5, 3.5)}, 3), LIMN_LINE_LOOP,
                  4,
                  "1111"
                  "0101"
                  "0011"
                  "0001");
}

Test(lines, wide_ones_repeat_along_the_minor_axis) {
    limn_draw_desc draw = plain_draw((plain_vertex[]){at(1.5, 0.5), at(2.5, 3.5)}, 2);
    draw.line_width = 3;
    assert_lights(draw, LIMN_LINES, 4,
                  "1110"
                  "1110"
                  "0111");
}

Test(lines, are_clipped_behind_the_eye_and_by_clip_distances) {
    plain_vertex ends[2] = {at(0.5, 0.5), at(8.5, 0.5)};
    ends[1].color[1] = -1;
    limn_draw_desc draw = plain_draw(ends, 2);
    draw.program.clip_distance_mask = 1 << 1;
    assert_lights(draw, LIMN_LINES, 4, "1111");
    const plain_vertex past_the_eye[2] = {at(2.5, 0.5),
                                          {{-4, ends[0].position[1] * -1, 0.5F, -1}, {1, 1, 1, 1}}};
    assert_lights(plain_draw(past_the_eye, 2), LIMN_LINES, 3, "111");
}

Test(lines, polygon_modes_draw_edges_or_corners_and_still_cull) {
    limn_draw_desc draw = plain_draw((plain_vertex[]){at(0.5, 0.5), at(3.5, 0.5), at(3.5, 3.5)}, 3);
    draw.polygon_mode = LIMN_POLYGON_LINE;
    draw.cull = LIMN_CULL_FRONT;
    assert_lights(draw, LIMN_TRIANGLES, 4,
                  "1111"
                  "0101"
                  "0011"
                  "0001");
    draw.polygon_mode = LIMN_POLYGON_POINT;
    assert_lights(draw, LIMN_TRIANGLES, 4,
                  "1001"
                  "0000"
                  "0000"
                  "0001");
    draw.cull = LIMN_CULL_BACK;
    assert_lights(draw, LIMN_TRIANGLES, 1, "");
}

static double total_light(limn_draw_desc draw, limn_topology topology) {
    draw.smooth = true;
    limn_image *image = add_up(draw, topology);
    double sum = 0;
    for (int32_t i = 0; i < SIZE * SIZE; i++) {
        sum += limn_image_get(image, i % SIZE, i / SIZE).r;
    }
    limn_image_destroy(image);
    return sum;
}

Test(lines, smooth_ones_and_smooth_points_add_up_to_their_area) {
    limn_draw_desc draw = plain_draw((plain_vertex[]){at(7.3, 8.1), at(12.9, 3.9)}, 2);
    draw.line_width = 2.5F;
    assert_near(total_light(draw, LIMN_LINES), 2.5 * 7, 0.3);
    draw.vertex_count = 1;
    draw.point_size = 9;
    assert_near(total_light(draw, LIMN_POINTS), LIMN_PI * 4.5 * 4.5, 0.5);
}

static limn_rgba show_point(const void *uniforms, limn_fragment *fragment) {
    (void)uniforms;
    return (limn_rgba){fragment->point_coord[0], fragment->point_coord[1],
                       (float)fragment->primitive + fragment->position[0], 1};
}

Test(lines, points_have_a_size_sprite_coordinates_and_a_number) {
    limn_draw_desc draw = plain_draw((plain_vertex[]){at(-50, 0), at(4, 6)}, 2);
    draw.point_size = 4;
    draw.program.fragment = NULL;
    draw.program.plain_fragment = show_point;
    draw.program.reads_primitive = draw.program.reads_position = true;
    limn_image *image = add_up(draw, LIMN_POINTS);
    const limn_rgba corner = limn_image_get(image, 5, 4);
    cr_assert(corner.r == 0.875F && corner.g == 0.125F && corner.b == 6.5F);
    cr_assert(limn_image_get(image, 6, 4).a == 0 && limn_image_get(image, 5, 3).a == 0);
    limn_image_destroy(image);
}

Test(lines, with_several_samples_take_values_from_the_nearest_place_on_the_line) {
    plain_vertex ends[2] = {at(2, 3), at(14, 12)};
    ends[0].color[0] = 0;
    limn_draw_desc draw = plain_draw(ends, 2);
    draw.topology = LIMN_LINES;
    draw.line_width = 6;
    limn_image *image = test_image(test_context(), SIZE, SIZE, LIMN_FORMAT_RGBA32F);
    run_draws(test_context(), &(limn_pass_desc){.color = image, .samples = 4}, &draw, 1);
    for (int32_t y = 5; y < 10; y++) {
        assert_near(limn_image_get(image, 7, y).r, (5.5 * 12 + (y - 2.5) * 9) / (15 * 15), 1e-3);
    }
    limn_image_destroy(image);
}
