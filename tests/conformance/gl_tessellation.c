// Tessellation against llvmpipe. OpenGL fixes how many points and primitives there are, their winding, and
// where the points lie if all segments are equal. It leaves open their order, which points the triangles
// join, and where the short segments of a fractional level go.
#include "conformance/twins.h"

#include <math.h>

enum {
    PATCH_SIZE = 5,
    CAPACITY = 1 << 15,
};

// With `whole`, a level that the spacing splits into equal segments. Some are out of range.
static float random_level(uint64_t *random, limn_spacing spacing, bool whole) {
    static const double highest[] = {1, 3, 9, 9, 20, 70};
    const float level = random_step(random, 0.5, highest[random_below(random, 6)], 16);
    if (!whole || spacing == LIMN_SPACING_EQUAL) {
        return level;
    }
    return 2 * ceilf(level / 2) - (float)(spacing == LIMN_SPACING_FRACTIONAL_ODD);
}

// The seed counts through the domains, spacings, and triangles of either winding or points.
static limn_draw_desc random_patches(uint64_t *random, uint64_t seed, twin_vertex *vertices, int32_t count,
                                     bool whole) {
    random_vertices(random, vertices, (size_t)count * PATCH_SIZE, 44,
                    false); // a quad's fourth corner stays in view
    const bool with_control = seed % 2 == 0;
    limn_draw_desc draw = twin_draw(vertices, count * (with_control ? PATCH_SIZE : 3), SHOW_COLOR);
    twin_tessellate(&draw, seed % 3, seed / 3 % 3, with_control);
    limn_tessellation *stage = &draw.program.tessellation;
    stage->clockwise = seed / 9 % 3 == 1;
    stage->points = seed / 9 % 3 == 2;
    for (twin_vertex *patch = vertices; patch < vertices + (ptrdiff_t)count * PATCH_SIZE;
         patch += PATCH_SIZE) {
        for (int32_t i = 0; i < 6; i++) {
            float *level = i < 4 ? &stage->outer[i] : &stage->inner[i - 4];
            *level = random_level(random, stage->spacing, whole);
            patch[3 + i / 4].color[i % 4] = random_below(random, 40) == 0 ? 0 : *level;
        }
    }
    return draw;
}

// Twice the areas in the domain: of the triangles that run counter-clockwise, and of the others.
static void add_up_areas(const capture *made, double areas[2]) {
    areas[0] = areas[1] = 0;
    for (const captured_vertex *v = made->vertices; v < made->vertices + made->count; v += 3) {
        const double area = ((double)v[1].color[0] - v[0].color[0]) * (v[2].color[1] - v[0].color[1]) -
                            ((double)v[1].color[1] - v[0].color[1]) * (v[2].color[0] - v[0].color[0]);
        areas[area < 0] += fabs(area);
    }
}

static bool has_point(const capture *made, const captured_vertex *point, double tolerance) {
    for (const captured_vertex *v = made->vertices; v < made->vertices + made->count; v++) {
        int32_t c = 0;
        while (c < 4 && fabsf(v->color[c] - point->color[c]) <= tolerance) {
            c++;
        }
        if (c == 4) {
            return true;
        }
    }
    return false;
}

// OpenGL allows 16 bits for a segment's length, and a point is at most 32 segments from a corner.
#define DOMAIN_TOLERANCE (32.0 / 65536)

Test(gl_tessellation, makes_as_many_primitives_from_the_same_points) {
    for (uint64_t seed = 0, random = 41; seed < 27 * 12; seed++) {
        twin_vertex vertices[PATCH_SIZE];
        const bool whole = random_below(&random, 2) == 0;
        const limn_draw_desc draw = random_patches(&random, seed % 27, vertices, 1, whole);
        const limn_tessellation *stage = &draw.program.tessellation;
        capture both[2];
        capture_twins(draw, CAPACITY, both);
        cr_assert_eq(both[0].count, both[1].count, "seed %d: limn made %d vertices, llvmpipe %d", (int)seed,
                     (int)both[0].count, (int)both[1].count);
        if (!stage->points && stage->domain != LIMN_DOMAIN_ISOLINES) {
            double areas[2][2];
            add_up_areas(&both[0], areas[0]);
            add_up_areas(&both[1], areas[1]);
            assert_near(areas[0][0], areas[1][0], 1e-5);
            assert_near(areas[0][1], areas[1][1], 1e-5);
        }
        for (uint64_t i = 0; i < 2 * both[0].count && (whole || stage->spacing == LIMN_SPACING_EQUAL); i++) {
            if (!has_point(&both[i % 2], &both[1 - i % 2].vertices[i / 2], DOMAIN_TOLERANCE)) {
                cr_assert_fail("seed %d: only one side has vertex %d", (int)seed, (int)i / 2);
            }
        }
    }
}

// The patches are flat, so a filled picture does not depend on how they are cut up. Points and lines are
// drawn where OpenGL fixes their places, and blended by their maximum, since their order is open.
Test(gl_tessellation, draws_the_same_picture) {
    for (uint64_t seed = 0, random = 42; seed < 27; seed++) {
        twin_vertex vertices[3 * PATCH_SIZE];
        const bool filled = seed < 18 && seed % 3 != LIMN_DOMAIN_ISOLINES;
        limn_draw_desc draw = random_patches(&random, seed, vertices, 3, !filled);
        draw.cull = random_below(&random, 3);
        const limn_blend_rule most = {.equation = LIMN_EQUATION_MAX};
        draw.blend = (limn_blend_state){.enabled = !filled, .color = most, .alpha = most};
        draw.depth.read_only = !filled;
        twin_case both = twin_case_of(seed, draw, 1);
        both.color_tolerance = INTERPOLATED;
        both.slack = filled ? SUBPIXEL : (float)(DOMAIN_TOLERANCE * TWIN_SIZE);
        both.color_tolerance += filled ? 0 : DOMAIN_TOLERANCE;
        both.depth_tolerance = both.color_tolerance;
        assert_twins_agree(&both);
    }
}

// One patch at a time: with several and instancing, llvmpipe's compiled shaders can read out of bounds.
Test(gl_tessellation, hands_as_many_primitives_to_a_geometry_shader) {
    for (uint64_t seed = 0, random = 43; seed < 27; seed += 4) {
        twin_vertex vertices[PATCH_SIZE];
        limn_draw_desc draw = random_patches(&random, seed, vertices, 1, false);
        twin_add_geometry_shader(&draw, random_below(&random, 3));
        capture both[2];
        capture_twins(draw, CAPACITY, both);
        cr_assert_eq(both[0].count, both[1].count, "seed %d", (int)seed);
    }
}
