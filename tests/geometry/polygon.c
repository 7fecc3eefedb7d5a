// Triangles that all turn the polygon's way, and whose areas add up to its own, tile it exactly.
#include "support/support.h"

#include "geometry/polygon.h"

#include <math.h>
#include <stdlib.h>

static uint32_t *triangulate(const limn_vec3 *points, uint32_t count) {
    uint32_t *triangles = calloc(count, 3 * sizeof *triangles);
    cr_assert(polygon_triangulate(test_context(), points, count, triangles, NULL));
    for (uint32_t i = 0; i < (count - 2) * 3; i++) {
        cr_assert_lt(triangles[i], count);
    }
    return triangles;
}

static void check_tiling(const limn_vec3 *points, uint32_t count) {
    limn_vec3 shoelace = {0};
    for (uint32_t i = 0; i < count; i++) {
        shoelace = limn_vec3_add(shoelace, limn_vec3_cross(points[i], points[(i + 1) % count]));
    }
    uint32_t *triangles = triangulate(points, count);
    double covered = 0;
    for (const uint32_t *t = triangles; t < triangles + (count - 2) * 3; t += 3) {
        covered += limn_vec3_length(limn_vec3_cross(limn_vec3_sub(points[t[1]], points[t[0]]),
                                                    limn_vec3_sub(points[t[2]], points[t[0]])));
    }
    cr_assert_float_eq(covered / limn_vec3_length(shoelace), 1, 1e-9, "%u corners", count);
    free(triangles);
}

// From each starting corner, both ways round.
static void check_outline(const double (*outline)[2], uint32_t count) {
    limn_vec3 points[32];
    for (uint32_t variant = 0; variant < count * 2; variant++) {
        for (uint32_t i = 0; i < count; i++) {
            const double *p = outline[(variant < count ? variant + i : variant - i) % count];
            points[i] = (limn_vec3){p[0], 3, p[1]};
        }
        check_tiling(points, count);
    }
}

Test(polygon, dart) {
    static const double dart[][2] = {{0, 0}, {2, 1}, {4, 0}, {2, 4}};
    check_outline(dart, COUNT_OF(dart));
}

Test(polygon, straight_and_repeated_corners) {
    static const double comb[][2] = {{0, 0}, {1, 0}, {2, 0}, {5, 0}, {5, 0}, {5, 3}, {4, 3}, {4, 1}, {3, 1},
                                     {3, 3}, {2, 3}, {2, 1}, {2, 1}, {1, 1}, {1, 3}, {0, 3}, {0, 1}};
    check_outline(comb, COUNT_OF(comb));
}

Test(polygon, hole_reached_along_a_doubled_edge) {
    static const double frame[][2] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0},
                                      {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}};
    check_outline(frame, COUNT_OF(frame));
}

Test(polygon, random_stars_in_random_planes) {
    uint64_t seed = 1;
    limn_vec3 points[300];
    for (uint32_t count = 4; count < COUNT_OF(points); count++) {
        const limn_vec3 axis = {test_uniform(&seed, -1, 1), test_uniform(&seed, -1, 1), 0.1};
        const limn_mat4 tilt = limn_mat4_rotation(axis, test_uniform(&seed, 0, 7));
        for (uint32_t i = 0; i < count; i++) {
            const double radius = test_uniform(&seed, 0.05, 1);
            const double angle = 2 * LIMN_PI * i / count;
            points[i] = limn_mat4_point(&tilt, (limn_vec3){radius * cos(angle), radius * sin(angle), 0});
        }
        check_tiling(points, count);
    }
}

Test(polygon, long_spiral) {
    enum {
        SIDE = 5000
    };
    static limn_vec3 points[2 * SIDE];
    for (int32_t i = 0; i < SIDE; i++) {
        const double angle = i * 0.02;
        points[i] = (limn_vec3){(angle + 4) * cos(angle), (angle + 4) * sin(angle), 0};
        points[2 * SIDE - 1 - i] = (limn_vec3){(angle + 1) * cos(angle), (angle + 1) * sin(angle), 0};
    }
    check_tiling(points, COUNT_OF(points));
}

Test(polygon, a_tangle_or_a_point_still_gives_triangles) {
    static limn_vec3 points[2000];
    free(triangulate(points, COUNT_OF(points)));
    uint64_t seed = 2;
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i] = (limn_vec3){test_uniform(&seed, 0, 1), test_uniform(&seed, 0, 1), 0};
    }
    free(triangulate(points, COUNT_OF(points)));
}
