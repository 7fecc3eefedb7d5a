#include "raster/tessellator.h"

#include "support/support.h"

#include <math.h>

static domain_mesh mesh;

static int32_t segments_of(double level, limn_spacing spacing) {
    if (spacing == LIMN_SPACING_EQUAL) {
        return (int32_t)ceil(fmin(fmax(level, 1), 64));
    }
    return spacing == LIMN_SPACING_FRACTIONAL_EVEN
               ? 2 * (int32_t)ceil(fmin(fmax(level, 2), 64) / 2)
               : 2 * (int32_t)ceil((fmin(fmax(level, 1), 63) - 1) / 2) + 1;
}

// If no triangle is flipped and their areas add up to the domain's, and the count is the one that Euler's
// formula gives for that many points, they tile it without gap, overlap or unused point.
static void assert_tiles(double area, int32_t border_points) {
    double sum = 0;
    for (int32_t i = 0; i < mesh.index_count; i += 3) {
        const float *a = mesh.points[mesh.indices[i]];
        const float *b = mesh.points[mesh.indices[i + 1]];
        const float *c = mesh.points[mesh.indices[i + 2]];
        const double twice =
            ((double)b[0] - a[0]) * ((double)c[1] - a[1]) - ((double)b[1] - a[1]) * ((double)c[0] - a[0]);
        sum += fabs(twice) / 2;
        if (twice < -1e-7) {
            cr_assert_fail("triangle %d is flipped", i / 3);
        }
    }
    assert_near(sum, area, 1e-5);
    cr_assert_eq(mesh.index_count / 3, 2 * mesh.point_count - border_points - 2);
}

Test(tessellator, any_levels_tile_the_domain) {
    uint64_t random = 1;
    for (int32_t round = 0; round < 600; round++) {
        const limn_spacing spacing = round % 3;
        const bool quad = round / 3 % 2 != 0;
        float levels[6];
        int32_t border = 0;
        for (int32_t i = 0; i < 6; i++) {
            levels[i] = round < 6
                            ? 64
                            : (float)test_uniform(&random, 0.01, (const double[]){1.2, 4, 80}[round / 6 % 3]);
            border += i < 3 + quad ? segments_of(levels[i], spacing) : 0;
        }
        tessellate_domain(quad ? LIMN_DOMAIN_QUAD : LIMN_DOMAIN_TRIANGLE, spacing, levels, levels + 4, &mesh);
        assert_tiles(quad ? 1 : 0.5, border);
    }
}

// Marks the points of the edge on which coordinate `zero` is 0, by their other coordinate.
static int32_t mark_edge(int32_t zero, int32_t along, bool backwards, uint8_t *marks) {
    int32_t count = 0;
    for (int32_t i = 0; i < mesh.point_count; i++) {
        const float at = (backwards ? 1 - mesh.points[i][along] : mesh.points[i][along]) * 65536;
        if (mesh.points[i][zero] == 0) {
            cr_assert_eq(at, floorf(at));
            count += marks[(int32_t)at]++ == 0;
        }
    }
    return count;
}

Test(tessellator, an_edge_depends_on_its_own_level_alone_in_either_direction) {
    uint64_t random = 2;
    for (int32_t round = 0; round < 60; round++) {
        static uint8_t marks[65537];
        memset(marks, 0, sizeof marks);
        const float level = (float)test_uniform(&random, 1, 64);
        tessellate_domain(LIMN_DOMAIN_QUAD, round % 3, (float[]){level, 3, 9.5F, 1}, (float[]){7, 2}, &mesh);
        cr_assert_eq(mark_edge(0, 1, false, marks), segments_of(level, round % 3) + 1);
        tessellate_domain(LIMN_DOMAIN_TRIANGLE, round % 3, (float[]){5, level, 40, 0}, (float[]){20, 0},
                          &mesh);
        cr_assert_eq(mark_edge(1, 2, true, marks), 0);
    }
}

Test(tessellator, fractional_segments_grow_from_nothing) {
    tessellate_domain(LIMN_DOMAIN_ISOLINES, LIMN_SPACING_FRACTIONAL_ODD, (float[]){2, 4, 0, 0}, (float[2]){0},
                      &mesh);
    const float expected[] = {0, 0.25F, 0.375F, 0.625F, 0.75F, 1};
    cr_assert(mesh.point_count == 12 && mesh.index_count == 20);
    for (int32_t i = 0; i < 12; i++) {
        cr_assert(mesh.points[i][0] == expected[i % 6] && mesh.points[i][1] == (i < 6 ? 0 : 0.5F));
    }
}

Test(tessellator, a_level_of_zero_or_nan_drops_the_patch) {
    tessellate_domain(LIMN_DOMAIN_QUAD, LIMN_SPACING_EQUAL, (float[]){2, 2, 2, 0}, (float[]){2, 2}, &mesh);
    cr_assert_eq(mesh.point_count, 0);
    tessellate_domain(LIMN_DOMAIN_TRIANGLE, LIMN_SPACING_EQUAL, (float[]){2, NAN, 2, 2}, (float[]){2, 2},
                      &mesh);
    cr_assert_eq(mesh.point_count, 0);
}
