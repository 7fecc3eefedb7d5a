// What follows the fragment shader, against llvmpipe. Each triangle has one colour and one depth, so that
// tests and blending start from the same numbers on both sides.
#include "conformance/twins.h"

enum {
    VERTICES = 18,
    FACTOR_COUNT = LIMN_FACTOR_SRC_ALPHA_SATURATE + 1,
};

// Few depths, so that equal ones meet.
static limn_draw_desc random_layers(uint64_t *random, twin_vertex vertices[VERTICES], double low, double high,
                                    int32_t steps) {
    random_vertices(random, vertices, VERTICES, 0, false);
    for (twin_vertex *corners = vertices; corners < vertices + VERTICES; corners += 3) {
        corners[0].position[2] = corners[1].position[2] = corners[2].position[2] =
            random_step(random, 0, 1, 4);
        for (int32_t c = 0; c < 4; c++) {
            corners[0].color[c] = corners[1].color[c] = corners[2].color[c] =
                random_step(random, low, high, steps);
        }
    }
    limn_draw_desc draw = twin_draw(vertices, VERTICES, SHOW_COLOR);
    draw.depth.compare = LIMN_COMPARE_ALWAYS;
    return draw;
}

static limn_rgba random_color(uint64_t *random, double low, double high, int32_t steps) {
    float channels[4];
    for (int32_t c = 0; c < 4; c++) {
        channels[c] = random_step(random, low, high, steps);
    }
    return (limn_rgba){channels[0], channels[1], channels[2], channels[3]};
}

// Values near the ends show the difference between wrapping and stopping.
static uint8_t random_stencil_value(uint64_t *random) {
    return (uint8_t)(random_below(random, 5) - 2);
}

static limn_stencil_face random_stencil_face(uint64_t *random) {
    limn_stencil_face face = {.compare = random_below(random, 8)};
    face.reference = random_stencil_value(random);
    face.ignored_bits = (uint8_t)(random_below(random, 2) * random_below(random, 256));
    face.protected_bits = (uint8_t)(random_below(random, 2) * random_below(random, 256));
    face.fail = random_below(random, 8);
    face.depth_fail = random_below(random, 8);
    face.pass = random_below(random, 8);
    return face;
}

static void randomize_tests(uint64_t *random, limn_draw_desc *draw) {
    draw->depth.compare = random_below(random, 8);
    draw->depth.read_only = random_below(random, 4) == 0;
    draw->front_is_clockwise = random_below(random, 2);
    draw->stencil.enabled = random_below(random, 4) != 0;
    draw->stencil.two_sided = random_below(random, 2);
    draw->stencil.front = random_stencil_face(random);
    draw->stencil.back = random_stencil_face(random);
    draw->program.discards = random_below(random, 3) == 0;
    draw->program.writes_depth = random_below(random, 3) == 0;
    draw->masked_channels = random_below(random, 3) == 0 ? random_below(random, 16) : 0;
}

Test(gl_merging, depth_stencil_discard_and_masks_agree_exactly) {
    for (uint64_t seed = 0, random = 11; seed < 40; seed++) {
        twin_vertex vertices[3][VERTICES];
        twin_case both = twin_case_of(seed, (limn_draw_desc){0}, seed % 5 == 0 ? 4 : 1);
        both.target_count = seed % 7 != 6;
        both.pass.clear_depth = random_step(&random, 0, 1, 4);
        both.pass.clear_stencil = random_stencil_value(&random);
        for (both.draw_count = 0; both.draw_count < 3; both.draw_count++) {
            both.draws[both.draw_count] = random_layers(&random, vertices[both.draw_count], -0.25, 1.25, 4);
            randomize_tests(&random, &both.draws[both.draw_count]);
        }
        assert_twins_agree(&both);
    }
}

// As `turn` counts up, each factor comes to each of the four places, with an equation that uses it.
static limn_blend_state blend_in_turn(uint64_t *random, uint64_t turn) {
    limn_blend_state blend = {.enabled = true, .constant = random_color(random, -0.25, 1.25, 4)};
    limn_blend_rule *rules[] = {&blend.color, &blend.alpha};
    for (uint64_t i = 0; i < 2; i++) {
        const uint64_t round = turn / FACTOR_COUNT + 1;
        rules[i]->src = (turn + i * 7) % FACTOR_COUNT;
        rules[i]->dst = (turn * (round + 1) + i * 5 + 3) % FACTOR_COUNT;
        rules[i]->equation = random_below(random, round == 1 ? 3 : 5);
    }
    return blend;
}

// Three layers of quarters leave nothing to round.
Test(gl_merging, float_targets_blend_exactly_alike) {
    for (uint64_t seed = 0, random = 12; seed < (uint64_t)3 * FACTOR_COUNT; seed++) {
        twin_vertex vertices[VERTICES];
        twin_case both =
            twin_case_of(seed, random_layers(&random, vertices, -0.25, 1.25, 4), seed % 5 == 0 ? 4 : 1);
        both.pass.clear_color = random_color(&random, 0, 1, 4);
        both.draws[0].vertex_count = 9;
        both.draws[0].blend = blend_in_turn(&random, seed);
        both.draws[0].masked_channels = seed % 4 == 3 ? random_below(&random, 16) : 0;
        assert_twins_agree(&both);
    }
}

// Inputs reach outside 0 to 1, to show the clamping. OpenGL may blend in 8 bits, where each of the two
// products is off by up to half a step. One layer only, since limn does not round between layers.
Test(gl_merging, byte_targets_clamp_and_blend_alike) {
    for (uint64_t seed = 0, random = 13; seed < (uint64_t)3 * FACTOR_COUNT; seed++) {
        twin_vertex vertices[VERTICES];
        twin_case both =
            twin_case_of(seed, random_layers(&random, vertices, -0.5, 1.5, 255), seed % 3 == 0 ? 4 : 1);
        both.targets[0] = (limn_image_desc){.format = LIMN_FORMAT_RGBA8, .linear = true};
        both.pass.clear_color = random_color(&random, -0.2, 1.2, 255);
        both.draws[0].vertex_count = 3;
        both.draws[0].blend = blend_in_turn(&random, seed);
        both.color_tolerance = 1;
        assert_twins_agree(&both);
    }
}

// OpenGL may round either way when it stores, and does so again when it resolves.
Test(gl_merging, several_targets_of_any_format_agree) {
    static const limn_image_desc formats[] = {{.format = LIMN_FORMAT_RGBA8},
                                              {.format = LIMN_FORMAT_RGBA8, .linear = true},
                                              {.format = LIMN_FORMAT_RGBA32F},
                                              {.format = LIMN_FORMAT_R32F}};
    for (uint64_t seed = 0, random = 14; seed < 24; seed++) {
        twin_vertex vertices[VERTICES];
        twin_case both =
            twin_case_of(seed, random_layers(&random, vertices, -0.25, 1.25, 256), seed % 3 == 0 ? 4 : 1);
        both.target_count = 1 + (int32_t)random_below(&random, LIMN_MAX_TARGETS);
        for (int32_t i = 0; i < both.target_count; i++) {
            both.targets[i] = formats[random_below(&random, 4)];
        }
        both.pass.clear_color = random_color(&random, 0, 1, 1);
        if (random_below(&random, 2) == 0) {
            both.draws[0].blend = (limn_blend_state)LIMN_BLEND_OVER;
            both.draws[0].vertex_count = 3;
        }
        both.color_tolerance = 1;
        assert_twins_agree(&both);
    }
}

// Which samples stay is open, but their number is to follow alpha: so one layer over whole pixels, with
// alphas that are whole numbers of samples.
Test(gl_merging, alpha_keeps_as_many_samples) {
    for (uint64_t seed = 0; seed < 14; seed++) {
        const float alpha = (float)(seed % 7) / 4 - 0.25F;
        const twin_vertex corners[3] = {{{-1, -1, 0, 1}, .color = {1, 0.5F, 0, alpha}},
                                        {{1, -1, 0, 1}, .color = {1, 0.5F, 0, alpha}},
                                        {{-1, 3, 0, 1}, .color = {1, 0.5F, 0, alpha}}};
        twin_case both = twin_case_of(seed, twin_draw(corners, 3, SHOW_COLOR), seed < 7 ? 4 : 1);
        both.draws[0].alpha_to_coverage = true;
        both.draws[0].scissor = (limn_rect){0, 0, TWIN_SIZE / 4, TWIN_SIZE / 2};
        assert_twins_agree(&both);
    }
}
