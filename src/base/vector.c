#define VECTOR_INLINE // this file has the copies that are exported
#include "base/vector.h"

#include "base/numbers.h"

#include <math.h>

bool vec3_is_finite(limn_vec3 v) {
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}

limn_vec3 vec3_perpendicular(limn_vec3 v) {
    return limn_vec3_normalize(fabs(v.x) > fabs(v.y) ? (limn_vec3){-v.z, 0, v.x} : (limn_vec3){0, v.z, -v.y});
}

limn_box box_empty(void) {
    return (limn_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

bool box_is_empty(limn_box box) {
    return box.min.x > box.max.x;
}

limn_box box_union(limn_box a, limn_box b) {
    return (limn_box){{MIN(a.min.x, b.min.x), MIN(a.min.y, b.min.y), MIN(a.min.z, b.min.z)},
                      {MAX(a.max.x, b.max.x), MAX(a.max.y, b.max.y), MAX(a.max.z, b.max.z)}};
}

limn_box box_intersection(limn_box a, limn_box b) {
    const limn_box both = {{MAX(a.min.x, b.min.x), MAX(a.min.y, b.min.y), MAX(a.min.z, b.min.z)},
                           {MIN(a.max.x, b.max.x), MIN(a.max.y, b.max.y), MIN(a.max.z, b.max.z)}};
    return both.min.x <= both.max.x && both.min.y <= both.max.y && both.min.z <= both.max.z ? both
                                                                                            : box_empty();
}

limn_box box_including(limn_box box, limn_vec3 point) {
    return box_union((limn_box){point, point}, box);
}

limn_vec3 box_centre(limn_box box) {
    return box_is_empty(box) ? (limn_vec3){0} : limn_vec3_scale(limn_vec3_add(box.min, box.max), 0.5);
}

limn_vec3 box_corner(limn_box box, int32_t corner) {
    return (limn_vec3){corner & 1 ? box.max.x : box.min.x, corner & 2 ? box.max.y : box.min.y,
                       corner & 4 ? box.max.z : box.min.z};
}

limn_box box_transformed(limn_box box, const limn_mat4 *transform) {
    limn_box result = box_empty();
    for (int32_t corner = 0; corner < 8 && !box_is_empty(box); corner++) {
        result = box_including(result, limn_mat4_point(transform, box_corner(box, corner)));
    }
    return result;
}
