#include "conformance/twins.h"

#include "base/numbers.h"
#include "conformance/opengl_draw.h"

#include <math.h>

enum {
    DEPTH_IMAGE = LIMN_MAX_TARGETS,
    STENCIL_IMAGE,
    IMAGE_COUNT,
    SHIFT_COUNT = 5,
    MOST_CAPTURED = 1 << 16,
};

typedef struct outcome {
    limn_image *images[IMAGE_COUNT];
    uint64_t samples_passed[MOST_TWIN_DRAWS];
} outcome;

twin_case twin_case_of(uint64_t seed, limn_draw_desc draw, int32_t samples) {
    draw.depth.compare = LIMN_COMPARE_ALWAYS;
    return (twin_case){.seed = seed,
                       .pass = {.samples = samples},
                       .targets = {{.format = LIMN_FORMAT_RGBA32F}},
                       .target_count = 1,
                       .draws = {draw},
                       .draw_count = 1};
}

// Makes the outcome's images, and returns the case that draws into them.
static twin_case aim_at(const twin_case *given, outcome *out) {
    *out = (outcome){0};
    for (int32_t i = 0; i < IMAGE_COUNT; i++) {
        limn_image_desc desc =
            i < DEPTH_IMAGE ? given->targets[i] : (limn_image_desc){.format = LIMN_FORMAT_R32F};
        desc.width = desc.height = TWIN_SIZE;
        if (i < given->target_count || i >= DEPTH_IMAGE) {
            out->images[i] = limn_image_create(test_context(), &desc, NULL);
            cr_assert_not_null(out->images[i]);
        }
    }
    twin_case aimed = *given;
    aimed.pass.color = out->images[0];
    memcpy(aimed.pass.extra_colors, out->images + 1, sizeof aimed.pass.extra_colors);
    aimed.pass.depth = out->images[DEPTH_IMAGE];
    aimed.pass.stencil = out->images[STENCIL_IMAGE];
    for (int32_t i = 0; i < aimed.draw_count; i++) {
        limn_draw_desc *draw = &aimed.draws[i];
        draw->viewport = draw->viewport.width != 0 ? draw->viewport : (limn_rect){0, 0, TWIN_SIZE, TWIN_SIZE};
        // Only in every other case, since a query may take a draw off the fastest path.
        draw->samples_passed = given->slack == 0 && given->seed % 2 == 0 ? &out->samples_passed[i] : NULL;
    }
    return aimed;
}

static outcome draw_with_limn(const twin_case *given) {
    outcome out;
    const twin_case aimed = aim_at(given, &out);
    limn_error error;
    cr_assert(limn_pass_run(test_context(), &aimed.pass, aimed.draws, aimed.draw_count, &error), "%s",
              error.message);
    return out;
}

static outcome draw_with_opengl(const twin_case *given, float shift_x, float shift_y) {
    outcome out;
    const twin_case aimed = aim_at(given, &out);
    opengl_begin(&aimed.pass);
    for (int32_t i = 0; i < aimed.draw_count; i++) {
        twin_use_program(&aimed.draws[i]);
        opengl_draw(&aimed.draws[i], shift_x, shift_y);
    }
    opengl_end(&aimed.pass);
    return out;
}

static void outcome_destroy(const outcome *drawn) {
    for (int32_t i = 0; i < IMAGE_COUNT; i++) {
        limn_image_destroy(drawn->images[i]);
    }
}

static double stored_value(const limn_image_desc *image, int32_t i) {
    return image->format == LIMN_FORMAT_RGBA8 ? (double)((const uint8_t *)image->pixels)[i]
                                              : ((const float *)image->pixels)[i];
}

static void assert_image_agrees(const twin_case *given, int32_t image, const outcome *ours,
                                const outcome *theirs, int32_t their_count) {
    static const char *const names[IMAGE_COUNT] = {"target 0", "target 1", "target 2",
                                                   "target 3", "depth",    "stencil"};
    const double tolerances[] = {given->color_tolerance, given->depth_tolerance, 0};
    const double tolerance = tolerances[MAX(image - DEPTH_IMAGE + 1, 0)];
    const limn_image_desc *ours_desc = limn_image_describe(ours->images[image]);
    const int32_t channels = ours_desc->format == LIMN_FORMAT_R32F ? 1 : 4;
    for (int32_t i = 0; i < TWIN_SIZE * TWIN_SIZE * channels; i++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (int32_t shift = 0; shift < their_count; shift++) {
            const double value = stored_value(limn_image_describe(theirs[shift].images[image]), i);
            low = fmin(low, value);
            high = fmax(high, value);
        }
        const double value = stored_value(ours_desc, i);
        const double margin =
            high - low + tolerance * (ours_desc->format == LIMN_FORMAT_RGBA8 ? 1 : fmax(fabs(high), 1));
        if (!(value >= low - margin && value <= high + margin)) {
            cr_assert_fail("seed %d: %s at (%d, %d), channel %d: limn has %.9g, llvmpipe %.9g to %.9g",
                           (int)given->seed, names[image], i / channels % TWIN_SIZE, i / channels / TWIN_SIZE,
                           i % channels, value, low, high);
        }
    }
}

void assert_twins_agree(const twin_case *given) {
    static const float shifts[SHIFT_COUNT][2] = {{0, 0}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const int32_t count = given->slack != 0 ? SHIFT_COUNT : 1;
    const outcome ours = draw_with_limn(given);
    outcome theirs[SHIFT_COUNT];
    for (int32_t i = 0; i < count; i++) {
        theirs[i] = draw_with_opengl(given, shifts[i][0] * given->slack, shifts[i][1] * given->slack);
    }
    for (int32_t image = 0; image < IMAGE_COUNT; image++) {
        if (ours.images[image] != NULL) {
            assert_image_agrees(given, image, &ours, theirs, count);
        }
    }
    for (int32_t i = 0; i < given->draw_count; i++) {
        cr_assert_eq(ours.samples_passed[i], theirs[0].samples_passed[i],
                     "seed %d: draw %d passed %d samples, but %d in llvmpipe", (int)given->seed, i,
                     (int)ours.samples_passed[i], (int)theirs[0].samples_passed[i]);
    }
    outcome_destroy(&ours);
    for (int32_t i = 0; i < count; i++) {
        outcome_destroy(&theirs[i]);
    }
}

const twin_pictures *draw_twins(const twin_case *given) {
    static twin_pictures pictures;
    const outcome both[2] = {draw_with_limn(given), draw_with_opengl(given, 0, 0)};
    for (int32_t i = 0; i < 2; i++) {
        memcpy(i == 0 ? pictures.ours : pictures.theirs, test_pixel(both[i].images[0], 0, 0),
               sizeof pictures.ours);
        outcome_destroy(&both[i]);
    }
    return &pictures;
}

void capture_twins(limn_draw_desc draw, size_t capacity, capture captures[2]) {
    static captured_vertex buffers[2][MOST_CAPTURED];
    cr_assert_leq(capacity, MOST_CAPTURED);
    draw.no_raster = true;
    for (int32_t i = 0; i < 2; i++) {
        memset(buffers[i], 0, capacity * sizeof(captured_vertex));
        captures[i] = (capture){buffers[i], 0};
        draw.feedback =
            (limn_feedback){(float *)buffers[i], capacity, true, COLOR_VARYINGS, &captures[i].count};
        const twin_case single = twin_case_of(1, draw, 1);
        const outcome drawn = i == 0 ? draw_with_limn(&single) : draw_with_opengl(&single, 0, 0);
        outcome_destroy(&drawn);
    }
}

uint32_t random_below(uint64_t *random, uint32_t limit) {
    return (uint32_t)test_uniform(random, 0, limit);
}

float random_step(uint64_t *random, double low, double high, int32_t steps) {
    return (float)(round(test_uniform(random, low, high) * steps) / steps);
}

void random_vertices(uint64_t *random, twin_vertex *vertices, size_t count, int32_t margin,
                     bool perspective) {
    const double reach = 1 - 2.0 * margin / TWIN_SIZE;
    for (twin_vertex *vertex = vertices; vertex < vertices + count; vertex++) {
        const float w = perspective ? (float)(1 << random_below(random, 3)) : 1;
        for (int32_t c = 0; c < 4; c++) {
            vertex->position[c] =
                w * random_step(random, c < 2 ? -reach : 0.1, c < 2 ? reach : 0.9, TWIN_SIZE / 2 * 256);
            vertex->color[c] = random_step(random, 0, 1, 256);
        }
        vertex->position[3] = w;
        vertex->clip_distances[0] = random_step(random, -0.5, 1, 256);
        vertex->clip_distances[1] = random_step(random, -0.5, 1, 256);
        vertex->point_size = random_step(random, 1, 12, 8);
    }
}
