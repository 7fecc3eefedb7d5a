// A volume, drawn by marching along rays: the 3d orbital of a hydrogen atom. On the left it is a glowing
// cloud, and on the right the surface where it has one value. The colours are the wave's two signs.
#include "common/screen.h"
#include "common/view.h"

enum {
    STEPS = 64,
    HALVINGS = 10
};

static const float REACH = 10; // hardly anything is farther from the middle
static const float LEVEL = 0.3F, DENSITY = 0.55F;
static const limn_rgb WARM = {1, 0.3F, 0.05F}, COOL = {0.05F, 0.5F, 1}, DARK = {0.004F, 0.005F, 0.012F};

static limn_vf wave_at(limn_vf3 point) {
    const limn_vf radius = limn_length(point);
    return (3 * point.y * point.y - radius * radius) * limn_exp(-radius);
}

static limn_vf3 tint_of(limn_vf wave) {
    return limn_select3(wave > 0, limn_splat_rgb(WARM), limn_splat_rgb(COOL));
}

// REACH before the point where the ray is nearest to the middle.
static limn_vf3 march_start(limn_vf3 eye, limn_vf3 direction) {
    return limn_add_scaled3(eye, direction, -limn_dot(eye, direction) - REACH);
}

// Front to back: each step adds its glow, and hides some of what is behind. Returns the light, and in w the
// share of the background that is left.
static limn_vf4 cloud_march(limn_vf3 eye, limn_vf3 direction) {
    const float step = 2 * REACH / STEPS;
    limn_vf3 point = march_start(eye, direction);
    limn_vf3 light = {0};
    limn_vf clear = limn_splat(1);
    for (int32_t i = 0; i < STEPS; i++) {
        point = limn_add_scaled3(point, direction, limn_splat(step));
        const limn_vf wave = wave_at(point);
        const limn_vf passes = limn_exp(-DENSITY * step * wave * wave);
        light = limn_add_scaled3(light, tint_of(wave), clear * (1 - passes) * (1 + 1.6F * limn_abs(wave)));
        clear *= passes;
    }
    return limn_make4(light, clear);
}

static limn_vf3 cloud_look(limn_vf3 eye, limn_vf3 direction) {
    const limn_vf4 cloud = cloud_march(eye, direction);
    return limn_add_scaled3(limn_xyz(cloud), limn_splat_rgb(DARK), cloud.w);
}

// Steps on for as long as the next point is outside, then closes in with steps of half the length each time.
static limn_vf3 surface_find(limn_vf3 eye, limn_vf3 direction) {
    limn_vf3 point = march_start(eye, direction);
    float step = 2 * REACH / STEPS;
    for (int32_t i = 0; i < STEPS + HALVINGS; i++) {
        step *= i < STEPS ? 1 : 0.5F;
        const limn_vf3 ahead = limn_add_scaled3(point, direction, limn_splat(step));
        point = limn_select3(limn_abs(wave_at(ahead)) < LEVEL, ahead, point);
    }
    return point;
}

static limn_vf slope_along(limn_vf3 point, limn_vec3 offset) {
    return wave_at(limn_add3(point, limn_splat3(offset))) - wave_at(limn_sub3(point, limn_splat3(offset)));
}

// The normal is the direction in which the wave fades fastest.
static limn_vf3 surface_look(limn_vf3 eye, limn_vf3 direction) {
    const limn_vf3 point = surface_find(eye, direction);
    const limn_vf wave = wave_at(point);
    const limn_vf3 gradient = {slope_along(point, (limn_vec3){0.02, 0, 0}),
                               slope_along(point, (limn_vec3){0, 0.02, 0}),
                               slope_along(point, (limn_vec3){0, 0, 0.02})};
    const limn_vf3 normal = limn_scale3(limn_normalize(gradient), -limn_sign(wave));
    const limn_vf3 lamp = limn_splat3((limn_vec3){-0.48, 0.64, 0.6});
    const limn_vf rim = 1 + limn_dot(normal, direction);
    const limn_vf gloss =
        0.7F * limn_pow(limn_saturate(limn_dot(limn_reflect(direction, normal), lamp)), limn_splat(40));
    const limn_vf3 color =
        limn_add_scaled3(limn_make3(gloss, gloss, gloss), tint_of(wave),
                         0.07F + 0.85F * limn_saturate(limn_dot(normal, lamp)) + 0.6F * rim * rim * rim);
    return limn_select3(limn_abs(wave) > 0.9F * LEVEL, color, limn_splat_rgb(DARK));
}

static bool draw(const example_frame *frame, limn_error *error) {
    const limn_vec3 eye =
        view_orbit(26, 9 * limn_scalar_cos(frame->time / 2), 0.7 * limn_scalar_sin(frame->time / 3));
    return screen_draw_pair(frame, (screen){.look = cloud_look, .eye = eye, .zoom = 3.2},
                            (screen){.look = surface_look, .eye = eye, .zoom = 3.2}, error);
}

// Along the axis the wave is 2 y^2 exp(-|y|). Its square has the integral 6, and it last equals 0.3 at 5.191.
static bool check(limn_context *context, limn_error *error) {
    (void)context;
    const limn_vf3 eye = limn_splat3((limn_vec3){0, 20, 0});
    const limn_vf3 down = limn_splat3((limn_vec3){0, -1, 0});
    return example_expect("the optical depth of the axis", -limn_log(cloud_march(eye, down).w)[0],
                          6 * DENSITY, 0.005, error) &&
           example_expect("the top of the surface", surface_find(eye, down).y[0], 5.191, 0.002, error);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){.name = "volume", .width = 640, .height = 360, .draw = draw, .check = check}, argc, argv);
}
