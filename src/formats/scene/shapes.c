// From a shape's measures, such as radius and height, to a transform of the one size that the scene knows.
#include "formats/scene/reader.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>

// Turns +Y to `axis` and keeps X level, so that a wall's width is horizontal and its picture upright.
static limn_mat4 frame_along(limn_vec3 axis, limn_vec3 origin) {
    const limn_vec3 level = limn_vec3_normalize((limn_vec3){axis.z, 0, -axis.x});
    const limn_vec3 x = limn_vec3_length(level) > 0 ? level : (limn_vec3){1, 0, 0};
    return mat4_from_columns(x, axis, limn_vec3_cross(x, axis), origin);
}

// Takes a box's size, or else the height and axis, from the two ends.
static bool span_ends(json_reader *json, const json_t *source, limn_shape_type type,
                      shape_measures *measures) {
    if (!json_require(json, source, "from") || !json_require(json, source, "to")) {
        return false;
    }
    const limn_vec3 span = limn_vec3_sub(measures->to, measures->from);
    if (type == LIMN_SHAPE_BOX) {
        measures->size = (limn_vec3){fabs(span.x), fabs(span.y), fabs(span.z)};
        return (span.x != 0 && span.y != 0 && span.z != 0) ||
               json_fail(json, source, "to", "must differ from \"from\" on every axis");
    }
    measures->height = limn_vec3_length(span);
    measures->axis = limn_vec3_normalize(span);
    return measures->height > 0 || json_fail(json, source, "to", "must differ from \"from\"");
}

// The scene's cone narrows upwards, so one that widens is stood on its head.
static void fit_cone(shape_measures *measures, limn_shape *shape) {
    const double wide = MAX(measures->radius, measures->top_radius);
    shape->top_radius = (float)(MIN(measures->radius, measures->top_radius) / wide);
    measures->axis = limn_vec3_scale(measures->axis, wide > measures->radius ? -1 : 1);
    measures->radius = wide;
}

static limn_vec3 half_sizes(limn_shape_type type, const shape_measures *measures) {
    const double radius = measures->radius;
    switch (type) {
    case LIMN_SHAPE_BOX:
        return limn_vec3_scale(measures->size, 0.5);
    case LIMN_SHAPE_SQUARE:
        return (limn_vec3){measures->sides[0] / 2, MIN(measures->sides[0], measures->sides[1]) / 2,
                           measures->sides[1] / 2};
    case LIMN_SHAPE_CYLINDER:
    case LIMN_SHAPE_CONE:
        return (limn_vec3){radius, measures->height / 2, radius};
    default:
        return (limn_vec3){radius, radius, radius};
    }
}

bool shape_fit(json_reader *json, const json_t *source, shape_measures measures, limn_shape *shape,
               limn_mat4 *transform) {
    if ((json_has(source, "from") || json_has(source, "to")) &&
        !span_ends(json, source, shape->type, &measures)) {
        return false;
    }
    if (shape->type == LIMN_SHAPE_CONE) {
        fit_cone(&measures, shape);
    }
    if (measures.tube_radius > measures.radius) {
        return json_fail(json, source, "tube_radius", "is %g, but must be at most the radius, %g",
                         measures.tube_radius, measures.radius);
    }
    shape->tube_radius = (float)(measures.tube_radius / measures.radius);
    const limn_vec3 centre = limn_vec3_scale(limn_vec3_add(measures.from, measures.to), 0.5);
    *transform = limn_mat4_multiply(frame_along(measures.axis, centre),
                                    limn_mat4_scaling(half_sizes(shape->type, &measures)));
    return true;
}
