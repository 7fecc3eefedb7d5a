// A ball afloat in a lagoon, from above and from below. A first pass draws the caustics: it bends a grid of
// sunlight through the waves onto the bed. The second splits each ray at the surface, by Fresnel's equations.
#include "common/screen.h"
#include "common/textures.h"
#include "common/view.h"

enum {
    CELLS = 192, // of the grid of sunlight, which is half as wide again as a tile
    CAUSTICS_SIZE = 256,
};

static const float IOR = 1.333F, DEPTH = 2, TILE = 4, BALL = 0.55F;
static const limn_vec3 SUN = {-0.36, 0.8, -0.48};
static target caustics;
static double seconds;

// A sum of sine waves, each of which fits a whole number of times into a tile. Long ones travel faster.
// They tilt the surface, which is otherwise taken as the plane y = 0.
static limn_vf3 normal_at(limn_vf3 point, limn_vf strength) {
    static const struct {
        float x, z, slope, speed;
    } waves[] = {// speed goes with the root of the frequency
                 {2, 1, 0.05F, 1.5F},    {-1, 3, 0.05F, 1.78F}, {4, -3, 0.045F, 2.24F},
                 {-5, -2, 0.04F, 2.32F}, {3, 7, 0.032F, 2.76F}, {-8, 5, 0.026F, 3.07F},
                 {11, 2, 0.018F, 3.34F}};
    limn_vf3 normal = limn_splat3((limn_vec3){0, 1, 0});
    for (uint32_t i = 0; i < COUNT_OF(waves); i++) {
        const float phase = (float)(example_random(i) + waves[i].speed * seconds / 5);
        const limn_vf tilt = limn_sin_turns((waves[i].x * point.x + waves[i].z * point.z) / TILE + phase);
        const limn_vf3 heading = limn_normalize(limn_splat3((limn_vec3){waves[i].x, 0, waves[i].z}));
        normal = limn_add_scaled3(normal, heading, waves[i].slope * strength * tilt);
    }
    return limn_normalize(normal);
}

// The share that is reflected. `eta` is the index on this side over that on the other.
static limn_vf fresnel(limn_vf cosine, limn_vf eta) {
    const limn_vf beyond = limn_sqrt(limn_max(1 - eta * eta * (1 - cosine * cosine), limn_splat(0)));
    const limn_vf s = (eta * cosine - beyond) / (eta * cosine + beyond);
    const limn_vf p = (cosine - eta * beyond) / (cosine + eta * beyond);
    return (s * s + p * p) / 2;
}

// An instance is a row of the grid. The varyings say where the light came in, in pixels of the caustics.
static void sunlight_bend(const void *uniforms, limn_vertex_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vi index = limn_load_int(batch->index, i);
        const limn_vf u = limn_to_float(index / 2) * (1.5F / CELLS) - 0.25F;
        const limn_vf v = (limn_to_float(index & 1) + (float)batch->instance) * (1.5F / CELLS) - 0.25F;
        const limn_vf3 normal = normal_at(limn_make3(TILE * u, limn_splat(0), TILE * v), limn_splat(1.5F));
        const limn_vf3 ray = limn_refract(limn_splat3((limn_vec3){0, -1, 0}), normal, limn_splat(1 / IOR));
        const limn_vf reach = -DEPTH / TILE / ray.y;
        limn_store4(batch->position, i,
                    (limn_vf4){2 * (u + reach * ray.x) - 1, 1 - 2 * (v + reach * ray.z), limn_splat(0.5F),
                               limn_splat(1)});
        limn_store2(batch->varyings, i, limn_make2(u * (float)CAUSTICS_SIZE, v * (float)CAUSTICS_SIZE));
    }
}

// A pixel is as bright as the area of surface that shines on it, which the derivatives give.
static void sunlight_gather(const void *uniforms, limn_fragment_batch *batch) {
    (void)uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf2 across = limn_load2(batch->ddx, i);
        const limn_vf2 down = limn_load2(batch->ddy, i);
        const limn_vf area = limn_min(limn_abs(across.x * down.y - across.y * down.x), limn_splat(30));
        limn_store4(batch->color, i, (limn_vf4){area, area, area, limn_splat(0)});
    }
}

static bool caustics_draw(limn_context *context, limn_error *error) {
    const limn_draw_desc grid = {
        .program = {.vertex = sunlight_bend,
                    .fragment = sunlight_gather,
                    .varying_count = 2,
                    .derivative_mask = 3},
        .topology = LIMN_TRIANGLE_STRIP,
        .vertex_count = 2 * (CELLS + 1),
        .instance_count = CELLS,
        .depth = {.read_only = true},
        .blend = {.enabled = true, .color = {LIMN_FACTOR_ONE, LIMN_FACTOR_ONE, LIMN_EQUATION_ADD}},
    };
    const limn_image_desc size = {
        .width = CAUSTICS_SIZE, .height = CAUSTICS_SIZE, .format = LIMN_FORMAT_R32F};
    return target_prepare(&caustics, context, size, error) &&
           limn_pass_run(context, &(limn_pass_desc){.color = caustics.image, .samples = 4}, &grid, 1,
                         error) &&
           target_publish(&caustics, context, error);
}

// Water takes out red first, and scatters in a colour of its own.
static limn_vf3 water_dim(limn_vf3 color, limn_vf distance) {
    const limn_vf3 deep = limn_splat_rgb((limn_rgb){0.004F, 0.13F, 0.24F});
    const limn_vf3 left = {limn_exp(-0.5F * distance), limn_exp(-0.15F * distance),
                           limn_exp(-0.13F * distance)};
    return limn_add3(deep, limn_mul3(limn_sub3(color, deep), left));
}

// The ball, where a ray meets it within a distance, and elsewhere what is behind.
static limn_vf3 ball_cover(limn_vf3 behind, limn_vf3 from, limn_vf3 ray, limn_vf within) {
    const limn_vf3 start =
        limn_sub3(from, limn_splat3((limn_vec3){0, 0.15 + 0.04 * limn_scalar_sin(2 * seconds), 0}));
    const limn_vf nearest = -limn_dot(start, ray);
    const limn_vf inside = nearest * nearest - limn_dot(start, start) + BALL * BALL;
    const limn_vf distance = nearest - limn_sqrt(limn_max(inside, limn_splat(0)));
    const limn_vf3 normal = limn_normalize(limn_add_scaled3(start, ray, distance));
    const limn_vf3 paint = limn_select3(
        limn_fract(limn_atan2(normal.x, normal.z + 0.5F * normal.y) * (float)(2 / LIMN_PI)) < 0.5F,
        limn_splat_rgb((limn_rgb){1, 0.08F, 0.03F}), limn_splat_rgb((limn_rgb){1, 0.95F, 0.85F}));
    const limn_vf3 color = limn_scale3(paint, 0.55F + 0.45F * limn_dot(normal, limn_splat3(SUN)));
    return limn_select3((inside > 0) & (distance > 0) & (distance < within), color, behind);
}

static limn_vf3 sky_look(limn_vf3 from, limn_vf3 ray) {
    const limn_vf sun = 1.2F * limn_exp(60 * (limn_dot(ray, limn_splat3(SUN)) - 1));
    const limn_vf3 sky =
        limn_mix3(limn_splat_rgb((limn_rgb){0.85F, 0.88F, 0.92F}),
                  limn_splat_rgb((limn_rgb){0.16F, 0.42F, 0.9F}), limn_sqrt(limn_saturate(ray.y)));
    return ball_cover(limn_add3(sky, limn_make3(sun, sun, sun)), from, ray, limn_splat(1000));
}

static limn_vf3 bed_look(limn_vf3 from, limn_vf3 ray) {
    const limn_vf distance = (from.y + DEPTH) / limn_max(-ray.y, limn_splat(0.01F));
    const limn_vf3 point = limn_add_scaled3(from, ray, distance);
    limn_floats coords[2] = {{0}};
    limn_floats sunlight[4];
    limn_store2(coords, 0, limn_make2(point.x / TILE, point.z / TILE));
    limn_texture_sample(caustics.texture,
                        &(limn_sampler){.wrap_u = LIMN_WRAP_REPEAT, .wrap_v = LIMN_WRAP_REPEAT},
                        &(limn_lookup){.count = LIMN_LANES, .coords = coords}, sunlight);
    const limn_vf unshaded = limn_smoothstep(limn_splat(0.7F * BALL), limn_splat(1.2F * BALL),
                                             limn_length2(limn_make2(point.x, point.z)));
    const limn_vf3 sand = limn_scale3(limn_splat_rgb((limn_rgb){0.75F, 0.85F, 0.72F}),
                                      0.25F + 0.36F * unshaded * limn_load(sunlight[0], 0));
    return ball_cover(water_dim(sand, distance), from, ray, distance);
}

// The same for both sides, but that sky and bed change places.
static limn_vf3 look(limn_vf3 eye, limn_vf3 ray) {
    const bool above = eye.y[0] > 0;
    const float side = above ? 1 : -1;
    const limn_vi meets = side * ray.y < -0.001F;
    const limn_vf distance = limn_select(meets, -eye.y / ray.y, limn_splat(1000));
    const limn_vf3 point = limn_add_scaled3(eye, ray, distance);
    const limn_vf calm = 1 / (1 + 0.004F * distance * distance); // far waves would only flicker
    const limn_vf3 normal = limn_scale3(normal_at(point, calm), limn_splat(side));
    const limn_vf eta = limn_splat(above ? 1 / IOR : IOR);
    const limn_vf share = fresnel(limn_clamp(-limn_dot(ray, normal), 0.001F, 1), eta);

    const limn_vf3 through = (above ? bed_look : sky_look)(point, limn_refract(ray, normal, eta));
    const limn_vf3 mirrored = (above ? sky_look : bed_look)(point, limn_reflect(ray, normal));
    const limn_vf3 surface = limn_mix3(through, mirrored, share);
    const limn_vf3 arrives = ball_cover(above ? surface : water_dim(surface, distance), eye, ray, distance);
    return limn_select3(meets, arrives, (above ? sky_look : bed_look)(eye, ray));
}

static bool draw(const example_frame *frame, limn_error *error) {
    seconds = frame->time;
    const double angle = seconds / 10 - 1.1;
    return caustics_draw(frame->context, error) &&
           screen_draw_pair(frame, (screen){look, view_orbit(3.6, 1.5, angle), {0, -0.1, 0}, 1.7},
                            (screen){look, view_orbit(2.4, -1.3, angle), {0, -0.4, 0}, 1.05}, error);
}

// Waves only move light about, so the caustics average 1. Water reflects 2.04% head on, and from below
// everything beyond 48.6 degrees.
static bool check(limn_context *context, limn_error *error) {
    if (!caustics_draw(context, error)) {
        return false;
    }
    double sum = 0;
    for (int32_t i = 0; i < CAUSTICS_SIZE * CAUSTICS_SIZE; i++) {
        sum += limn_image_get(caustics.image, i % CAUSTICS_SIZE, i / CAUSTICS_SIZE).r;
    }
    return example_expect("the mean of the caustics", sum / CAUSTICS_SIZE / CAUSTICS_SIZE, 1, 0.05, error) &&
           example_expect("reflected head on", fresnel(limn_splat(1), limn_splat(1 / IOR))[0], 0.0204, 1e-4,
                          error) &&
           example_expect("reflected at 60 degrees", fresnel(limn_splat(0.5F), limn_splat(1 / IOR))[0],
                          0.0597, 2e-4, error) &&
           example_expect("reflected at 49 degrees from below",
                          fresnel(limn_splat(0.656F), limn_splat(IOR))[0], 1, 1e-6, error);
}

static void clean_up(void) {
    target_release(&caustics);
}

int main(int argc, char **argv) {
    return example_run(
        &(example){
            .name = "water", .width = 640, .height = 360, .draw = draw, .clean_up = clean_up, .check = check},
        argc, argv);
}
