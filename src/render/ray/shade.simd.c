// Shades a batch of hits of one kind. Materials and lights are the rasterizer's; what is new here is asking,
// with a ray, whether each light arrives.
#include "render/ray/lanes.h"

#include "render/fog.h"
#include "render/gouraud.h"
#include "render/ground.h"
#include "render/ray/random.h"

// A light with a size, and occlusion, take several rays where eye rays hit and one elsewhere.
typedef struct probe_round {
    int32_t number, count;
    uint64_t lanes; // those that take part in it
    limn_floats share;
    limn_floats spot[2]; // random numbers
} probe_round;

static void begin_round(const path_batch *batch, uint32_t use, uint64_t lanes, probe_round *round) {
    const int32_t bits = round->count > 1 ? 32 - __builtin_clz(round->count - 1) : 0;
    round->lanes = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vi is_eye_ray = (limn_load_int(batch->state.history, i) & HISTORY_DEPTH) == 1;
        const limn_vi sample = limn_load_int(batch->state.number, i);
        const limn_vi within_sample = (limn_vi)((simd_uint)sample >> bits | reverse_bits(round->number));
        const random_pair point = random_point(limn_load_int(batch->state.seed, i), use,
                                               limn_select_int(is_eye_ray, within_sample, sample));
        limn_store(round->spot[0], i, point.a);
        limn_store(round->spot[1], i, point.b);
        limn_store(round->share, i,
                   limn_select(is_eye_ray, limn_splat(1 / (float)round->count), limn_splat(1.0F)));
        round->lanes |= batch_bits(is_eye_ray, i);
    }
    round->lanes = round->number == 0 ? lanes : lanes & round->lanes;
}

// Sets up worker->probes, and counts them. Lanes that are not chosen get no ray.
static void aim_probes(ray_worker *worker, const hit_surface *hit, const limn_floats *directions,
                       const float *distance, uint64_t lanes) {
    limn_ray_batch *rays = &worker->probes.rays;
    rays->count = hit->surface.count;
    LIMN_FOR_LANES (i, rays->count) {
        const limn_vf3 direction = limn_load3(directions, i);
        const limn_vf3 facing = limn_load3(hit->facing, i);
        const limn_vf grazing = limn_saturate(2.0F - 4.0F * limn_dot(direction, facing));
        const limn_vf3 origin =
            limn_add_scaled3(leave_surface(&hit->contacts, i, facing), limn_load3(hit->lift, i), grazing);
        limn_store3(rays->origin, i, origin);
        limn_store3(rays->direction, i, direction);
        limn_store(rays->t_min, i, limn_splat(0.0F));
        // A light may lie on a surface, as a lamp's own panel: that must not shadow it.
        const limn_vf reach = limn_load(distance, i) * 0.999F -
                              limn_length(limn_sub3(origin, limn_load3(hit->contacts.position, i)));
        limn_store(rays->t_max, i, simd_select_bits(vector_bits(lanes, i), reach, limn_splat(0.0F)));
    }
    worker->counts.shadow += __builtin_popcountll(lanes);
}

// Ambient occlusion: the share of the hemisphere, weighted by the cosine, that is open for some distance.
static void occlude(ray_worker *worker, const path_batch *batch, const hit_surface *hit, uint64_t lanes,
                    shading_points *points) {
    const limn_render_desc *settings = &worker->current->settings;
    limn_floats open = {0};
    probe_round round = {.count = settings->light_samples};
    for (; round.number < round.count; round.number++) {
        light_sample probe;
        begin_round(batch, RANDOM_OCCLUSION, lanes, &round);
        LIMN_FOR_LANES (i, batch->rays.count) {
            const limn_vf3 direction = cosine_direction(
                limn_load3(hit->facing, i), limn_load(round.spot[0], i), limn_load(round.spot[1], i));
            const limn_vf share =
                simd_select_bits(vector_bits(round.lanes, i), limn_load(round.share, i), limn_splat(0.0F));
            limn_store3(probe.direction, i, direction);
            limn_store(probe.distance, i, limn_splat(settings->occlusion_distance));
            limn_store3(probe.color, i, limn_make3(share, share, share));
        }
        aim_probes(worker, hit, probe.direction, probe.distance, round.lanes);
        KERNEL(cast_shadows)(worker, probe.color);
        LIMN_FOR_LANES (i, batch->rays.count) {
            limn_store(open, i, limn_load(open, i) + largest_of(limn_load3(probe.color, i)));
        }
    }
    LIMN_FOR_LANES (i, batch->rays.count) {
        limn_store(points->occlusion, i, limn_load(points->occlusion, i) * limn_load(open, i));
    }
}

static void add_light(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                      const shading_points *points, size_t number, uint64_t lanes, limn_floats *color) {
    const frame *current = worker->current;
    const prepared_light *light = &current->lights.lights[number];
    const bool soft = light_has_size(light);
    probe_round round;
    round.count = soft ? current->settings.light_samples : 1;
    round.lanes = lanes;
    for (round.number = 0; round.number < round.count && round.lanes != 0; round.number++) {
        light_sample sample;
        if (soft) {
            begin_round(batch, RANDOM_LIGHT + (uint32_t)number, lanes, &round);
        }
        KERNEL(light_reflect)(light, points, soft ? round.spot : NULL, &sample);
        uint64_t lit = 0;
        LIMN_FOR_LANES (i, batch->rays.count) {
            lit |= batch_bits(largest_of(limn_load3(sample.color, i)) > 0.0F, i) & round.lanes;
        }
        if (lit != 0 && !light->desc.no_shadows && current->settings.shadows == LIMN_SWITCH_ON) {
            aim_probes(worker, hit, sample.direction, sample.distance, lit);
            KERNEL(cast_shadows)(worker, sample.color);
        }
        LIMN_FOR_LANES (i, batch->rays.count) {
            const limn_vf3 before = limn_load3(color, i);
            const limn_vf3 after = limn_add_scaled3(before, limn_load3(sample.color, i),
                                                    soft ? limn_load(round.share, i) : limn_splat(1.0F));
            limn_store3(color, i, limn_select3(simd_bits_mask(vector_bits(lit, i)), after, before));
        }
    }
}

// The share of a light that reaches the ground, over all its rounds of rays.
static void probe_ground(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                         const shading_points *points, size_t number, uint64_t lanes, limn_floats *arriving) {
    const frame *current = worker->current;
    const prepared_light *light = &current->lights.lights[number];
    memcpy(arriving, points->color, 3 * sizeof(limn_floats)); // white
    if (light->desc.no_shadows || current->settings.shadows != LIMN_SWITCH_ON) {
        return;
    }
    probe_round round = {.count = light_has_size(light) ? current->settings.light_samples : 1};
    for (; round.number < round.count; round.number++) {
        light_sample sample;
        begin_round(batch, RANDOM_LIGHT + (uint32_t)number, lanes, &round);
        KERNEL(light_reflect)(light, points, light_has_size(light) ? round.spot : NULL, &sample);
        memcpy(sample.color, points->color, sizeof sample.color);
        aim_probes(worker, hit, sample.direction, sample.distance, round.lanes);
        KERNEL(cast_shadows)(worker, sample.color);
        LIMN_FOR_LANES (i, batch->rays.count) {
            const limn_vf3 lost = limn_sub3(limn_load3(sample.color, i), limn_load3(points->color, i));
            limn_store3(arriving, i,
                        limn_add_scaled3(limn_load3(arriving, i), lost, limn_load(round.share, i)));
        }
    }
}

void KERNEL(shade_ground)(ray_worker *worker, path_batch *batch, uint64_t misses) {
    const frame *current = worker->current;
    ground_batch ground;
    if (!KERNEL(ground_meet)(current, batch->rays.count, batch->rays.origin, batch->rays.direction,
                             &ground)) {
        return;
    }
    uint64_t lanes = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vi onward = (limn_load_int(batch->state.history, i) & HISTORY_REFLECTED) == 0;
        lanes |= batch_bits(limn_load_int(ground.met, i) & onward, i) & misses;
    }
    hit_surface hit = {.surface = ground.surface};
    memcpy(hit.contacts.position, ground.position, sizeof ground.position);
    memcpy(hit.facing, ground.up, sizeof ground.up);
    if (current->settings.occlusion_distance > 0) {
        occlude(worker, batch, &hit, lanes, &ground.points);
    }
    for (size_t light = 0; light < current->lights.light_count; light++) {
        limn_floats arriving[3];
        probe_ground(worker, batch, &hit, &ground.points, light, lanes, arriving);
        KERNEL(ground_add_light)(&ground, &current->lights.lights[light], arriving);
    }
    limn_floats darkness;
    KERNEL(ground_darkness)(&ground, darkness);
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vf left =
            simd_select_bits(vector_bits(lanes, i), 1.0F - limn_load(darkness, i), limn_splat(1.0F));
        limn_store3(batch->state.weight, i, limn_scale3(limn_load3(batch->state.weight, i), left));
    }
}

// Light fades on its way through the material that each ray is inside of.
static void absorb(const ray_worker *worker, path_batch *batch) {
    const prepared_material *materials = worker->current->prepared->materials;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vi inside = limn_load_int(batch->state.media[0], i) &
                               simd_bits_mask(vector_bits(first_lanes(batch->rays.count), i));
        if (limn_any(inside != 0)) {
            lane_ints medium;
            simd_spill(&medium, inside);
            const limn_vf4 absorption =
                simd_gather_quads(&materials->desc.absorption, medium.at, sizeof *materials);
            const limn_vf3 left = unabsorbed(limn_xyz(absorption), limn_load(batch->hits.t, i));
            limn_store3(batch->state.weight, i, limn_mul3(limn_load3(batch->state.weight, i), left));
        }
    }
}

// Sends rays on past what alpha leaves out, and keeps the rest of their weight. Returns the lanes with any.
static uint64_t apply_alpha(ray_worker *worker, path_batch *batch, const hit_surface *hit,
                            const float *alpha) {
    const limn_material *material = &hit->material->desc;
    if (material->alpha_mode == LIMN_ALPHA_OPAQUE) {
        return first_lanes(batch->rays.count);
    }
    limn_floats presence;
    uint64_t present = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        limn_store(presence, i, surface_presence(worker->current, material, limn_load(alpha, i)));
        present |= batch_bits(limn_load(presence, i) > 0.0F, i);
    }
    static const limn_floats nothing = {0};
    const bool adds =
        material->alpha_mode == LIMN_ALPHA_ADD && worker->current->settings.pass == LIMN_PASS_COLOR;
    KERNEL(bounce_past)(worker, batch, hit, adds ? nothing : presence);
    LIMN_FOR_LANES (i, batch->rays.count) {
        limn_store3(batch->state.weight, i,
                    limn_scale3(limn_load3(batch->state.weight, i), limn_load(presence, i)));
    }
    return present & first_lanes(batch->rays.count);
}

static void write_pass_values(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                              uint64_t lanes) {
    const ray_object *objects = worker->traced->objects;
    const bool ids = worker->current->settings.pass == LIMN_PASS_ID;
    for (uint64_t alike = 0; lanes != 0; lanes &= ~alike) { // only ids differ between the objects of a kind
        const int32_t object = batch->hits.object[__builtin_ctzll(lanes)];
        alike = ids ? lanes_with(batch->hits.object, batch->rays.count, lanes, object) : lanes;
        limn_floats rgba[4];
        KERNEL(pass_values)(worker->current, objects[object].placed, &hit->surface, rgba);
        LIMN_FOR_LANES (i, batch->rays.count) {
            simd_scatter4((float *)worker->values, RAY_TILE_PIXELS, vector_bits(alike, i),
                          limn_load_int(batch->state.slot, i),
                          limn_make4(limn_load3(rgba, i), limn_splat(1.0F)));
        }
    }
}

static void add_color(ray_worker *worker, const path_batch *batch, uint64_t lanes, const limn_floats *color) {
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vf3 light = limn_mul3(limn_load3(color, i), limn_load3(batch->state.weight, i));
        add_to_samples(worker, batch->state.slot + i, vector_bits(lanes, i),
                       limn_make4(light, limn_splat(0.0F)));
    }
}

// An unlit surface often shows a lamp whose light is counted already, so it gives matt surfaces none.
static uint64_t unbounced_lanes(const path_batch *batch) {
    uint64_t lanes = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        lanes |= batch_bits((limn_load_int(batch->state.history, i) & HISTORY_BOUNCES) == 0, i);
    }
    return lanes;
}

// Adds the fog's light, and dims all that the hits will add, except what passes `through` them: that is
// fogged where it ends. A mirrored ray counts its own length.
static void apply_fog(ray_worker *worker, path_batch *batch, const hit_surface *hit, uint64_t lanes,
                      limn_floats *through) {
    const limn_fog *fog = &worker->current->settings.fog;
    if (fog->type == LIMN_FOG_DEFAULT) {
        return;
    }
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vf clear = fog_clearness(
            fog, limn_select((limn_load_int(batch->state.history, i) & HISTORY_REFLECTED) == 0,
                             eye_distance(worker->current, limn_load3(hit->surface.position, i)),
                             limn_load(batch->hits.t, i)));
        const limn_vf3 passing = through != NULL ? limn_load3(through, i) : limn_splat3((limn_vec3){0});
        const limn_vf3 weight = limn_load3(batch->state.weight, i);
        add_to_samples(worker, batch->state.slot + i, vector_bits(lanes, i),
                       limn_make4(limn_mul3(fog_light(fog, clear, passing), weight), limn_splat(0.0F)));
        limn_store3(batch->state.weight, i, limn_scale3(weight, clear));
        if (through != NULL) {
            limn_store3(through, i, limn_scale3(passing, 1.0F / clear));
        }
    }
}

static void find_corners(const ray_worker *worker, const path_batch *batch, shading_points *points,
                         triangle_corners *corners) {
    placed_triangle under[LIMN_BATCH];
    for (int32_t i = 0; i < batch->rays.count; i++) {
        const instance *placed = worker->traced->objects[batch->hits.object[i]].placed;
        under[i] =
            (placed_triangle){placed, placed->geometry->indices + (size_t)batch->hits.primitive[i] * 3};
    }
    gouraud_find_corners(worker->current, under, points, corners);
}

void KERNEL(shade_hits)(ray_worker *worker, path_batch *batch) {
    const frame *current = worker->current;
    hit_surface hit;
    shading_points points;
    KERNEL(find_surface)(worker->traced, batch, worker->traced->has_textures, &hit);
    if (worker->traced->has_media) {
        absorb(worker, batch);
    }
    const limn_material *material = &hit.material->desc;
    if (current->settings.pass != LIMN_PASS_COLOR) {
        if (material->alpha_mode != LIMN_ALPHA_OPAQUE) {
            KERNEL(material_color)(hit.material, &hit.surface, points.color);
        }
        write_pass_values(worker, batch, &hit, apply_alpha(worker, batch, &hit, points.color[3]));
        return;
    }
    if (material->type == LIMN_UNLIT) {
        if (current->settings.shaders.surface != NULL) {
            KERNEL(material_evaluate)(hit.material, &hit.surface, &points);
            KERNEL(run_surface_shader)(current, &points, points.color);
        } else {
            KERNEL(material_color)(hit.material, &hit.surface, points.color);
        }
        const uint64_t present = apply_alpha(worker, batch, &hit, points.color[3]) & unbounced_lanes(batch);
        apply_fog(worker, batch, &hit, present, NULL);
        add_color(worker, batch, present, points.color);
        return;
    }
    KERNEL(material_evaluate)(hit.material, &hit.surface, &points);
    const uint64_t lanes = apply_alpha(worker, batch, &hit, points.color[3]);
    if (current->settings.occlusion_distance > 0) {
        occlude(worker, batch, &hit, lanes, &points);
    }
    limn_floats eta;
    scattering scattered;
    KERNEL(find_eta)(worker, batch, &hit, eta);
    KERNEL(environment_scatter)(&current->lights.surroundings, &points, eta, &scattered);
    apply_fog(worker, batch, &hit, lanes, scattered.through);
    if (current->settings.diffuse_bounces > 0) {
        KERNEL(bounce_diffusely)(worker, batch, &hit, &points, lanes, &scattered);
    }
    triangle_corners corners;
    if (instance_is_gouraud(worker->traced->objects[batch->hits.object[0]].placed)) {
        find_corners(worker, batch, &points, &corners);
    }
    for (size_t light = 0; light < current->lights.light_count; light++) {
        add_light(worker, batch, &hit, &points, light, lanes, scattered.color);
    }
    KERNEL(bounce_off)(worker, batch, &hit, &points, eta, lanes, &scattered);
    KERNEL(run_surface_shader)(current, &points, scattered.color);
    add_color(worker, batch, lanes, scattered.color);
}
