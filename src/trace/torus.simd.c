// Along a ray, a torus's equation is a quartic, whose closed solution loses most of its digits. Instead the
// quartic's turning points separate the roots, and bisection finds each from the distance to the tube.
#include "trace/shapes.h"

enum {
    TURN_STEPS = 20,
    ROOT_STEPS = 26,
};

static const float REACH = 2.01F; // past the ends of any chord

LIMN_INLINE limn_vi is_inside(lane_ray ray, limn_vf s, float tube_radius) {
    const limn_vf3 p = ray_at(ray, s);
    const limn_vf across = limn_sqrt(p.x * p.x + p.z * p.z) - 1.0F;
    return across * across + p.y * p.y < tube_radius * tube_radius;
}

// With a centred ray the quartic has no cubic term, so its derivative is a multiple of s^3 + p s + q. That
// rises, falls between -w and w, and rises again. A part without a root gives one of its ends.
static void find_turns(const centred_ray *centred, float tube_radius, limn_vf turns[3]) {
    const limn_vf3 o = centred->ray.origin;
    const limn_vf3 d = centred->ray.direction;
    const limn_vf k = centred->inverse_square;
    const limn_vf p = (limn_dot(o, o) - (1 + tube_radius * tube_radius) + 2.0F * d.y * d.y * k) * k;
    const limn_vf q = 2.0F * o.y * d.y * k * k;
    const limn_vf w = limn_sqrt(limn_max(p * (-1.0F / 3), limn_splat(0)));
    limn_vf negative[3] = {limn_splat(-REACH), w, w};
    limn_vf positive[3] = {-w, -w, limn_splat(REACH)};
    for (int32_t step = 0; step < TURN_STEPS; step++) {
        UNROLLED
        for (int32_t i = 0; i < 3; i++) {
            const limn_vf s = turns[i] = (negative[i] + positive[i]) * 0.5F;
            const uint32_t below = simd_less_bits((s * s + p) * s, -q);
            negative[i] = simd_select_bits(below, s, negative[i]);
            positive[i] = simd_select_bits(below, positive[i], s);
        }
    }
}

// Finds both ends of a span, each from a point inside and one outside.
static span find_span(const centred_ray *centred, float tube_radius, interval inside, interval outside) {
    limn_vf in[2] = {inside.near, inside.far};
    limn_vf out[2] = {outside.near, outside.far};
    for (int32_t step = 0; step < ROOT_STEPS; step++) {
        UNROLLED
        for (int32_t i = 0; i < 2; i++) {
            const limn_vf s = (in[i] + out[i]) * 0.5F;
            const limn_vi within = is_inside(centred->ray, s, tube_radius);
            in[i] = limn_select(within, s, in[i]);
            out[i] = limn_select(within, out[i], s);
        }
    }
    return centred_span(centred, in[0], in[1]);
}

int32_t KERNEL(torus_spans)(float tube_radius, const lane_ray *ray, uint32_t lanes, span spans[2]) {
    const centred_ray centred = ray_centred(*ray);
    limn_vf turns[3];
    find_turns(&centred, tube_radius, turns);
    const limn_vi in_first = is_inside(centred.ray, turns[0], tube_radius);
    const limn_vi in_middle = is_inside(centred.ray, turns[1], tube_radius);
    const limn_vi in_last = is_inside(centred.ray, turns[2], tube_radius);
    const limn_vi once = in_first | in_middle | in_last;
    const limn_vi twice = in_first & ~in_middle & in_last;
    if ((limn_mask_bits(once) & lanes) == 0) {
        return 0;
    }
    const limn_vf reach = limn_splat(REACH);
    const limn_vf first = limn_select(in_first, turns[0], limn_select(in_middle, turns[1], turns[2]));
    const limn_vf last = limn_select(in_last & ~twice, turns[2], limn_select(in_middle, turns[1], turns[0]));
    spans[0] = span_where(once, find_span(&centred, tube_radius, (interval){first, last},
                                          (interval){-reach, limn_select(twice, turns[1], reach)}));
    if ((limn_mask_bits(twice) & lanes) == 0) {
        return 1;
    }
    spans[1] = span_where(
        twice, find_span(&centred, tube_radius, (interval){turns[2], turns[2]}, (interval){turns[1], reach}));
    return 2;
}
