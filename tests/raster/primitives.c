// What the stages before clipping make, as transform feedback records it.
#include "raster/plain.h"
#include "support/scarce.h"

#include <math.h>
#include <stdio.h>

enum {
    MOST_VERTICES = 30000
};

static float kept[MOST_VERTICES];
static uint64_t kept_count;

static void number_vertex(const void *uniforms, const limn_vertex_input *in, limn_vertex *out) {
    (void)uniforms;
    out->varyings[0] = (float)(in->index + 100 * in->instance) + in->attributes[0][0];
}

static limn_draw_desc numbering_draw(limn_topology topology, uint32_t vertex_count) {
    return (limn_draw_desc){
        .program = {.plain_vertex = number_vertex, .varying_count = 1},
        .vertex_count = vertex_count,
        .topology = topology,
        .feedback = {kept, MOST_VERTICES, .varying_mask = 1, .vertex_count = &kept_count}};
}

static void assert_makes(limn_draw_desc draw, const char *expected) {
    run_draws(test_context(), NULL, &draw, 1);
    char text[400] = "";
    for (uint64_t i = 0; i < kept_count && i < draw.feedback.capacity; i++) {
        (void)snprintf(text + strlen(text), sizeof text - strlen(text), i > 0 ? " %g" : "%g", kept[i]);
    }
    cr_assert_str_eq(text, expected, "made \"%s\", not \"%s\"", text, expected);
}

Test(primitives, each_topology_has_opengls_order) {
    assert_makes(numbering_draw(LIMN_TRIANGLES, 8), "0 1 2 3 4 5");
    assert_makes(numbering_draw(LIMN_TRIANGLE_STRIP, 5), "0 1 2 2 1 3 2 3 4");
    assert_makes(numbering_draw(LIMN_TRIANGLE_FAN, 5), "0 1 2 0 2 3 0 3 4");
    assert_makes(numbering_draw(LIMN_POINTS, 2), "0 1");
    assert_makes(numbering_draw(LIMN_LINES, 5), "0 1 2 3");
    assert_makes(numbering_draw(LIMN_LINE_STRIP, 3), "0 1 1 2");
    assert_makes(numbering_draw(LIMN_LINE_LOOP, 3), "0 1 1 2 2 0");
    assert_makes(numbering_draw(LIMN_LINE_LOOP, 1), "");
    assert_makes(numbering_draw(LIMN_LINE_STRIP_ADJACENCY, 5), "1 2 2 3");
    assert_makes(numbering_draw(LIMN_TRIANGLES_ADJACENCY, 7), "0 2 4");
}

static void emit_as_points(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    (void)uniforms;
    for (int32_t i = 0; i < in->vertex_count; i++) {
        limn_emit_vertex(out, in->vertices[i]);
    }
}

Test(primitives, a_geometry_shader_sees_the_neighbours) {
    limn_draw_desc draw = numbering_draw(LIMN_TRIANGLE_STRIP_ADJACENCY, 10);
    draw.program.geometry = emit_as_points;
    draw.program.geometry_output = LIMN_PRIMITIVE_POINT;
    assert_makes(draw, "0 1 2 6 4 3 4 0 2 5 6 8 4 2 6 9 8 7"); // table 10.1 of OpenGL 4.5
}

static void emit_two_strips(const void *uniforms, const limn_primitive *in, limn_primitive_stream *out) {
    (void)uniforms;
    for (int32_t i = 0; i < 9; i++) {
        limn_emit_vertex(out, &(limn_vertex){.varyings = {(float)(in->primitive * 10 + i)}});
        if (i == 3 || i == 5) {
            limn_end_strip(out);
        }
    }
}

Test(primitives, emitted_strips_keep_their_winding_and_drop_what_is_incomplete) {
    limn_draw_desc draw = numbering_draw(LIMN_POINTS, 2);
    draw.program.geometry = emit_two_strips;
    assert_makes(draw, "0 1 2 2 1 3 6 7 8 10 11 12 12 11 13 16 17 18");
}

Test(primitives, restart_begins_a_new_run) {
    const uint16_t indices[] = {5, 6, 7, UINT16_MAX, UINT16_MAX, 1, UINT16_MAX, 2, 3};
    limn_draw_desc draw = numbering_draw(LIMN_LINE_LOOP, 8);
    draw.indices = indices;
    draw.index_count = 9;
    draw.index_type = LIMN_INDEX_UINT16;
    draw.primitive_restart = true;
    assert_makes(draw, "5 6 6 7 7 5 2 3 3 2");
}

Test(primitives, instances_step_their_own_attributes) {
    const float offsets[] = {0.25F, 0.5F};
    limn_draw_desc draw = numbering_draw(LIMN_POINTS, 2);
    draw.instance_count = 3;
    draw.attributes[0] = (limn_attribute){offsets, 1, .divisor = 2};
    assert_makes(draw, "0.25 1.25 100.25 101.25 200.5 201.5");
}

Test(primitives, feedback_is_in_order_and_stops_at_a_whole_primitive) {
    limn_draw_desc draw = numbering_draw(LIMN_TRIANGLES, MOST_VERTICES);
    draw.feedback.capacity = MOST_VERTICES - 1;
    run_draws(test_context(), NULL, &draw, 1);
    cr_assert_eq(kept_count, MOST_VERTICES);
    int32_t wrong = 0;
    for (int32_t i = 0; i < MOST_VERTICES; i++) {
        wrong += kept[i] != (i < MOST_VERTICES - 3 ? (float)i : 0);
    }
    cr_assert_eq(wrong, 0);
}

static bool feed_back(limn_context *context, const void *user, limn_error *error) {
    return limn_pass_run(context, NULL, user, 1, error);
}

Test(primitives, survive_scarce_memory) {
    const limn_draw_desc draw = numbering_draw(LIMN_TRIANGLE_FAN, 40000);
    assert_survives_scarce_memory(feed_back, &draw);
}

static void count_visits(void *uniforms, const limn_compute_batch *batch) {
    int32_t *visits = uniforms;
    for (int32_t i = 0; i < batch->count; i++) {
        visits[batch->first + i] += 1 + batch->id[0][i] + 1000 * batch->id[1][i] + 1000000 * batch->id[2][i];
    }
}

Test(primitives, dispatch_visits_each_cell_once) {
    static int32_t visits[70 * 33 * 9 + 1];
    cr_assert(limn_dispatch(test_context(), &(limn_dispatch_desc){count_visits, visits, {70, 33, 9}}, NULL));
    int32_t wrong = visits[(ptrdiff_t)70 * 33 * 9];
    for (int32_t i = 0; i < 70 * 33 * 9; i++) {
        wrong += visits[i] != 1 + i % 70 + 1000 * (i / 70 % 33) + 1000000 * (i / 70 / 33);
    }
    cr_assert_eq(wrong, 0);
    limn_error error;
    cr_assert_not(
        limn_dispatch(test_context(), &(limn_dispatch_desc){count_visits, visits, {1, -1}}, &error));
    assert_contains(error.message, "size[1] is -1");
}
