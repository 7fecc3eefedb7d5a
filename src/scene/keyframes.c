// The value of a channel at a time, and poses as matrices.
#include "scene/motion.h"

#include "base/numbers.h"
#include "base/vector.h"

#include <math.h>
#include <string.h>

// The last key that is not after the time, or else the first.
static uint32_t key_before(const limn_channel_desc *desc, double time) {
    uint32_t low = 0;
    for (uint32_t high = desc->key_count; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;
        *(desc->times[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

static const double *key_value(const scene_channel *keys, uint32_t key) {
    return keys->desc.values +
           (keys->desc.interpolation == LIMN_INTERPOLATION_CUBIC ? (size_t)key * 3 + 1 : key) * keys->width;
}

// Catmull-Rom: the slope from the key before to the key after. An open path starts and ends at rest.
static double smooth_slope(const scene_channel *keys, uint32_t key, uint32_t component, bool closed) {
    const double *times = keys->desc.times;
    const uint32_t last = keys->desc.key_count - 1;
    const bool at_end = key == 0 || key == last;
    const double span =
        at_end ? times[1] - times[0] + times[last] - times[last - 1] : times[key + 1] - times[key - 1];
    const double rise = key_value(keys, at_end ? 1 : key + 1)[component] -
                        key_value(keys, at_end ? last - 1 : key - 1)[component];
    return (at_end && !closed) || span <= 0 ? 0 : rise / span;
}

static void hermite(const scene_channel *keys, uint32_t key, double t, double *out) {
    const double *from = key_value(keys, key);
    const double *to = key_value(keys, key + 1);
    const double span = keys->desc.times[key + 1] - keys->desc.times[key];
    const bool given = keys->desc.interpolation == LIMN_INTERPOLATION_CUBIC;
    bool closed = true;
    for (uint32_t c = 0; c < keys->width; c++) {
        closed &= key_value(keys, 0)[c] == key_value(keys, keys->desc.key_count - 1)[c];
    }
    for (uint32_t c = 0; c < keys->width; c++) {
        const double leaving = given ? from[keys->width + c] : smooth_slope(keys, key, c, closed);
        const double arriving = given ? (to - keys->width)[c] : smooth_slope(keys, key + 1, c, closed);
        out[c] = from[c] + (to[c] - from[c]) * t * t * (3 - 2 * t) +
                 span * t * (1 - t) * (leaving * (1 - t) - arriving * t);
    }
}

// Along the great circle between two rotations (Shoemake 1985).
static void slerp(const double *from, const double *to, double t, double *out) {
    double dot = 0;
    double lengths[2] = {0, 0};
    for (int32_t c = 0; c < 4; c++) {
        dot += from[c] * to[c];
        lengths[0] += from[c] * from[c];
        lengths[1] += to[c] * to[c];
    }
    const double scales[2] = {lengths[0] > 0 ? 1 / sqrt(lengths[0]) : 0,
                              lengths[1] > 0 ? 1 / sqrt(lengths[1]) : 0};
    const double cosine = fabs(dot) * scales[0] * scales[1];
    const double angle = limn_scalar_atan2(sqrt(MAX(1 - cosine * cosine, 0)), cosine);
    const bool apart = angle > 1e-6;
    const double first = (apart ? limn_scalar_sin((1 - t) * angle) : 1 - t) * scales[0];
    const double second = (apart ? limn_scalar_sin(t * angle) : t) * (dot < 0 ? -scales[1] : scales[1]);
    for (int32_t c = 0; c < 4; c++) { // its length does not matter
        out[c] = from[c] * first + to[c] * second;
    }
}

void channel_evaluate(const scene_channel *keys, double time, double *out) {
    const limn_channel_desc *desc = &keys->desc;
    const uint32_t key = key_before(desc, time);
    const double *from = key_value(keys, key);
    if (key + 1 == desc->key_count || time <= desc->times[key] ||
        desc->interpolation == LIMN_INTERPOLATION_STEP) {
        memcpy(out, from, keys->width * sizeof *out);
        return;
    }
    const double t = (time - desc->times[key]) / (desc->times[key + 1] - desc->times[key]);
    if (desc->interpolation != LIMN_INTERPOLATION_LINEAR) {
        hermite(keys, key, t, out);
    } else if (desc->property == LIMN_PROPERTY_ROTATION) {
        slerp(from, key_value(keys, key + 1), t, out);
    } else {
        for (uint32_t c = 0; c < keys->width; c++) {
            out[c] = from[c] + (key_value(keys, key + 1)[c] - from[c]) * t;
        }
    }
}

bool pose_is_set(const limn_pose *pose) {
    const limn_quat q = pose->rotation;
    return q.x != 0 || q.y != 0 || q.z != 0 || q.w != 0;
}

limn_mat4 pose_to_matrix(const limn_pose *pose) {
    return limn_mat4_multiply(
        limn_mat4_translation(pose->translation),
        limn_mat4_multiply(limn_mat4_from_quat(pose->rotation), limn_mat4_scaling(pose->scale)));
}

// Each row is the quaternion times one of its own components. The longest is the most exact.
static limn_quat quat_from_axes(limn_vec3 x, limn_vec3 y, limn_vec3 z) {
    const limn_quat rows[4] = {{1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y},
                               {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
                               {z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
                               {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z}};
    const double squares[4] = {rows[0].x, rows[1].y, rows[2].z, rows[3].w};
    int32_t best = 3;
    for (int32_t i = 0; i < 3; i++) {
        best = squares[i] > squares[best] ? i : best;
    }
    return rows[best];
}

limn_pose pose_from_matrix(const limn_mat4 *matrix) {
    const limn_vec3 axes[3] = {mat4_column(matrix, 0), mat4_column(matrix, 1), mat4_column(matrix, 2)};
    const double mirror = mat4_determinant3(matrix) < 0 ? -1 : 1;
    return (limn_pose){
        .translation = mat4_column(matrix, 3),
        .rotation = quat_from_axes(limn_vec3_normalize(limn_vec3_scale(axes[0], mirror)),
                                   limn_vec3_normalize(axes[1]), limn_vec3_normalize(axes[2])),
        .scale = {mirror * limn_vec3_length(axes[0]), limn_vec3_length(axes[1]), limn_vec3_length(axes[2])},
    };
}
