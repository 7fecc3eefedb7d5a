// The camera: from a pixel and a sample's number to a ray.
#include "render/ray/lanes.h"

#include "raster/samples.h"
#include "render/ray/random.h"

#include <math.h>

// From the pixel's centre. The first samples are the rasterizer's where it has that many, so that both
// engines draw an edge alike.
LIMN_INLINE random_pair place_in_pixel(int32_t first_samples, int32_t sample, limn_vi seed, limn_vi number) {
    if (sample < first_samples && has_sample_pattern(first_samples)) {
        const sample_offset offset = sample_offset_of(first_samples, sample);
        return (random_pair){limn_splat((float)offset.x / 16), limn_splat((float)offset.y / 16)};
    }
    const random_pair point = random_point(seed, RANDOM_PIXEL, number);
    return (random_pair){point.a - 0.5F, point.b - 0.5F};
}

LIMN_INLINE void store_differentials(const view_basis *view, limn_vf3 direction, limn_vf inverse_length,
                                     int32_t i, path_state *state) {
    const limn_vf3 zero = limn_splat3((limn_vec3){0});
    for (int32_t axis = 0; axis < 2; axis++) {
        const limn_vf3 step = limn_scale3(limn_splat3(view->step[axis]), limn_splat(view->spacing));
        const limn_vf3 turn =
            limn_scale3(limn_add_scaled3(step, direction, -limn_dot(step, direction)), inverse_length);
        limn_store3(state->origin_change[axis], i, view->parallel ? step : zero);
        limn_store3(state->direction_change[axis], i, view->parallel ? zero : turn);
    }
}

void KERNEL(make_eye_rays)(const ray_worker *worker, int32_t first, int32_t sample, path_batch *out) {
    const frame *current = worker->current;
    const limn_render_desc *settings = &current->settings;
    const limn_camera_desc *camera = &current->camera.desc;
    const view_basis *view = &worker->view;
    const limn_vf3 eye = limn_splat3(view->eye);
    const limn_vf3 forwards = limn_splat3(view->forwards);
    const limn_vf3 step[2] = {limn_splat3(view->step[0]), limn_splat3(view->step[1])};
    const limn_vi number = limn_splat_int((int32_t)reverse_bits(sample));
    path_state *state = &out->state;
    out->rays.count = MIN(worker->pixels.count - first, LIMN_BATCH);
    LIMN_FOR_LANES (i, out->rays.count) {
        const limn_vi x = limn_load_int(worker->pixels.x, first + i);
        const limn_vi y = limn_load_int(worker->pixels.y, first + i);
        const limn_vi seed = random_mix(y * LIMN_MAX_IMAGE_SIZE + x, 0);
        const random_pair place = place_in_pixel(settings->samples, sample, seed, number);
        const limn_vf3 across =
            limn_add_scaled3(limn_scale3(step[0], limn_to_float(x) - view->axis_x + place.a), step[1],
                             limn_to_float(y) - (float)(settings->height - 1) / 2 + place.b);
        limn_vf3 origin = view->parallel ? limn_add3(eye, across) : eye;
        limn_vf3 aim = view->parallel ? forwards : limn_add3(forwards, across); // 1 along the view

        // A thin lens: rays from all over it meet again at the distance of focus (Cook et al. 1984).
        if (camera->aperture > 0 && settings->pass == LIMN_PASS_COLOR) {
            const random_pair lens = random_point(seed, RANDOM_LENS, number);
            const limn_vf3 shift =
                around_axis(forwards, limn_sqrt(lens.a) * (float)(camera->aperture / 2), lens.b);
            origin = limn_add3(origin, shift);
            aim = limn_add_scaled3(aim, shift, limn_splat((float)(-1 / camera->focus_distance)));
        }
        const limn_vf length = limn_length(aim);
        const limn_vf3 direction = limn_scale3(aim, 1.0F / length);
        limn_store3(out->rays.origin, i, origin);
        limn_store3(out->rays.direction, i, direction);
        limn_store(out->rays.t_min, i, length * (float)camera->near);
        limn_store(out->rays.t_max, i, camera->far > 0 ? length * (float)camera->far : limn_splat(INFINITY));

        limn_store_int(state->slot, i,
                       simd_lane_numbers() + (sample % SAMPLES_AT_ONCE * RAY_TILE_PIXELS + first + i));
        if (worker->only_depth) {
            continue;
        }
        limn_store_int(state->number, i, number);
        limn_store_int(state->seed, i, seed);
        limn_store_int(state->history, i, limn_splat_int(1));
        limn_store3(state->weight, i, limn_splat_rgb((limn_rgb){1, 1, 1}));
        limn_store3(state->beyond, i, limn_splat_rgb(current->lights.surroundings.background));
        for (int32_t level = 0; level < NESTED_MEDIA; level++) {
            limn_store_int(state->media[level], i, limn_splat_int(0));
        }
        if (worker->traced->has_textures) {
            store_differentials(view, direction, 1.0F / length, i, state);
        }
    }
    if (current->lights.surroundings.shows_map) {
        KERNEL(sky_look)
        (current->lights.surroundings.map, out->rays.count, out->rays.direction, NULL, state->beyond);
    }
}
