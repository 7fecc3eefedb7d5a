// The Platonic solids need no tables of faces: each face looks towards a corner of the dual solid.
#include "geometry/form.h"

#include <math.h>

typedef struct corner_set {
    limn_vec3 points[20];
    int32_t count;
} corner_set;

// Adds (0, a, b) with each choice of signs, in each cyclic order of the axes.
static void add_cyclic(corner_set *set, double a, double b) {
    for (int32_t signs = 0; signs < (a == 0 ? 2 : 4); signs++) {
        const double y = signs & 2 ? -a : a;
        const double z = signs & 1 ? -b : b;
        set->points[set->count++] = limn_vec3_normalize((limn_vec3){0, y, z});
        set->points[set->count++] = limn_vec3_normalize((limn_vec3){z, 0, y});
        set->points[set->count++] = limn_vec3_normalize((limn_vec3){y, z, 0});
    }
}

// The solid with this many corners. -4 is the tetrahedron that is dual to 4.
static corner_set corners_of(int32_t count) {
    const double golden = (1 + sqrt(5)) / 2;
    corner_set set = {0};
    for (int32_t signs = 0; signs < 8 && count != 6 && count != 12; signs++) {
        const limn_vec3 corner = {signs & 1 ? -1 : 1, signs & 2 ? -1 : 1, signs & 4 ? -1 : 1};
        if (count > 4 || corner.x * corner.y * corner.z * count > 0) {
            set.points[set.count++] = limn_vec3_normalize(corner);
        }
    }
    if (count == 20) {
        add_cyclic(&set, golden, 1 / golden);
    } else if (count == 6 || count == 12) {
        add_cyclic(&set, count == 12, golden);
    }
    return set;
}

// The corner that lies farthest in a direction.
static limn_vec3 farthest(const corner_set *set, limn_vec3 direction) {
    limn_vec3 best = set->points[0];
    for (int32_t i = 1; i < set->count; i++) {
        best =
            limn_vec3_dot(set->points[i], direction) > limn_vec3_dot(best, direction) ? set->points[i] : best;
    }
    return best;
}

static bool add_face(form_builder *builder, const corner_set *corners, limn_vec3 normal, uint32_t sides) {
    const uint32_t first = builder_vertex_count(builder);
    const limn_vec3 start = farthest(corners, normal);
    bool ok = true;
    for (uint32_t i = 0; ok && i < sides; i++) {
        const double angle = 2 * LIMN_PI * i / sides;
        const limn_mat4 turn = limn_mat4_rotation(normal, angle);
        ok = builder_add_vertex(builder, farthest(corners, limn_mat4_direction(&turn, start)), normal,
                                (1 - limn_scalar_sin(angle)) / 2, (1 - limn_scalar_cos(angle)) / 2) &&
             (i < 2 || builder_add_triangle(builder, first, first + i - 1, first + i));
    }
    return ok;
}

bool form_make_polyhedron(form_builder *builder, int32_t faces) {
    static const struct {
        int32_t faces, corners;
        uint32_t sides;
    } solids[] = {{4, -4, 3}, {6, 8, 4}, {8, 6, 3}, {12, 20, 5}, {20, 12, 3}};
    for (size_t i = 0; i < COUNT_OF(solids); i++) {
        if (solids[i].faces == faces) {
            const corner_set corners = corners_of(solids[i].corners);
            const corner_set normals = corners_of(faces);
            bool ok = true;
            for (int32_t k = 0; ok && k < faces; k++) {
                ok = add_face(builder, &corners, normals.points[k], solids[i].sides);
            }
            return ok;
        }
    }
    return fail(builder->error, LIMN_ERROR_ARGUMENT, "a Platonic solid has 4, 6, 8, 12 or 20 faces, not %d",
                faces);
}
