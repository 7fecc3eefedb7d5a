// Spheres and cones. A negative radius asks for the inside alone, and both sides are drawn anyway.
#include "formats/nff/reader.h"

#include "base/vector.h"

#include <math.h>

// A sphere, or one end of a cone.
typedef struct circle {
    limn_vec3 centre;
    double radius;
} circle;

static bool read_circle(nff_reader *nff, circle *out) {
    *out = (circle){0};
    const bool ok = nff_read_vector(nff, &out->centre) && nff_read_numbers(nff, &out->radius, 1);
    out->radius = fabs(out->radius);
    return ok;
}

static bool add_shape(nff_reader *nff, limn_shape shape, limn_mat4 transform) {
    model_file *file = nff->file;
    if (mat4_determinant3(&transform) == 0) {
        if (model_first_time(file, "no size")) {
            model_warn(file, "line %u: leaving out spheres and cones without radius or length",
                       nff->text.line);
        }
        return true;
    }
    const limn_node_desc node = {
        .parent = file->parent, .transform = transform, .shape = shape, .material = nff->material};
    return limn_scene_add_node(file->scene, &node, file->error) != 0;
}

bool nff_read_sphere(nff_reader *nff) {
    circle ball;
    if (!read_circle(nff, &ball)) {
        return false;
    }
    const limn_mat4 size = limn_mat4_scaling((limn_vec3){ball.radius, ball.radius, ball.radius});
    return add_shape(nff, (limn_shape){.type = LIMN_SHAPE_SPHERE},
                     limn_mat4_multiply(limn_mat4_translation(ball.centre), size));
}

bool nff_read_cone(nff_reader *nff) {
    circle ends[2];
    if (!read_circle(nff, &ends[0]) || !read_circle(nff, &ends[1])) {
        return false;
    }
    const circle base = ends[ends[1].radius > ends[0].radius];
    const circle top = ends[ends[1].radius <= ends[0].radius];
    const limn_shape shape = {
        .type = top.radius < base.radius ? LIMN_SHAPE_CONE : LIMN_SHAPE_CYLINDER,
        .top_radius = top.radius < base.radius ? (float)(top.radius / base.radius) : 0,
        .open = true,
    };
    const limn_vec3 y = limn_vec3_scale(limn_vec3_sub(top.centre, base.centre), 0.5);
    const limn_vec3 x = limn_vec3_scale(vec3_perpendicular(y), base.radius);
    const limn_vec3 z = limn_vec3_cross(x, limn_vec3_normalize(y));
    return add_shape(nff, shape, mat4_from_columns(x, y, z, limn_vec3_add(base.centre, y)));
}
