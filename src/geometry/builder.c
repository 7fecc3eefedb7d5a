#include "geometry/form.h"

#include "base/numbers.h"

#include <float.h>
#include <math.h>

void builder_fit(form_builder *builder, double diagonal) {
    diagonal = MAX(diagonal, FLT_MIN);
    builder->tolerance = builder->tolerance > 0 ? builder->tolerance : diagonal / 2000;
    builder->diagonal = diagonal;
    builder->grain = ldexp(1, ilogb(diagonal) - 24);
    builder->tolerance = MAX(builder->tolerance, builder->grain); // a finer one would chase rounding errors
}

// Two patches reach a point of their border by different sums, which differ in the last bits of a double.
// Rounding takes that away. It does not turn at one half, where numbers that people write would often lie.
static double round_to_grain(double value, double grain) {
    return grain > 0 ? floor(value / grain + 0.4142135623730951) * grain : value;
}

static bool append_floats(form_builder *builder, float_array *array, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i]) <= FLT_MAX)) {
            return fail(builder->error, LIMN_ERROR_ARGUMENT,
                        "a point of the form is too large or not a number");
        }
        if (!array_push(builder->context, array, (float)values[i], builder->error)) {
            return false;
        }
    }
    return true;
}

static bool check_room(const form_builder *builder, uint64_t vertices) {
    return vertices <= LIMN_MAX_FORM_VERTICES ||
           fail(builder->error, LIMN_ERROR_LIMIT, "the form needs more than %d vertices; raise its tolerance",
                LIMN_MAX_FORM_VERTICES);
}

bool builder_count(form_builder *builder, uint64_t vertices) {
    builder->counted += vertices;
    return check_room(builder, builder->counted);
}

bool builder_add_vertex(form_builder *builder, limn_vec3 position, limn_vec3 normal, double u, double v) {
    if (!check_room(builder, builder_vertex_count(builder) / FORM_ESTIMATE_SLACK)) {
        return false;
    }
    const double grain = builder->grain;
    const double xyz[3] = {round_to_grain(position.x, grain), round_to_grain(position.y, grain),
                           round_to_grain(position.z, grain)};
    return append_floats(builder, &builder->positions, xyz, 3) &&
           append_floats(builder, &builder->normals, (double[]){normal.x, normal.y, normal.z}, 3) &&
           append_floats(builder, &builder->uvs, (double[]){u, v}, 2);
}

static bool coincide(const form_builder *builder, size_t a, size_t b) {
    const float *p = builder->positions.items + 3 * a;
    const float *q = builder->positions.items + 3 * b;
    return p[0] == q[0] && p[1] == q[1] && p[2] == q[2];
}

bool builder_add_triangle(form_builder *builder, uint32_t a, uint32_t b, uint32_t c) {
    if (coincide(builder, a, b) || coincide(builder, b, c) || coincide(builder, c, a)) {
        return true;
    }
    return array_push(builder->context, &builder->indices, a, builder->error) &&
           array_push(builder->context, &builder->indices, b, builder->error) &&
           array_push(builder->context, &builder->indices, c, builder->error);
}

double builder_short_edge(const form_builder *builder) {
    return 3 * sqrt(builder->tolerance * builder->diagonal);
}

void builder_free(form_builder *builder) {
    memory_free(builder->context, builder->positions.items);
    memory_free(builder->context, builder->normals.items);
    memory_free(builder->context, builder->uvs.items);
    memory_free(builder->context, builder->indices.items);
}
