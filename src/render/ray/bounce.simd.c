// The rays that leave a hit: reflected, refracted, and straight on where alpha leaves the surface out.
#include "render/ray/media.h"

#include "render/ray/random.h"

#include <math.h>

static int32_t material_id(const ray_worker *worker, const hit_surface *hit) {
    return (int32_t)(hit->material - worker->current->prepared->materials);
}

void KERNEL(find_eta)(const ray_worker *worker, const path_batch *batch, const hit_surface *hit, float *eta) {
    const prepared_material *materials = worker->current->prepared->materials;
    const limn_material *material = &hit->material->desc;
    LIMN_FOR_LANES (i, batch->rays.count) {
        if (!material_is_medium(material)) {
            limn_store(eta, i, limn_splat(1 / material->ior));
            continue;
        }
        const limn_vi live = simd_bits_mask(vector_bits(first_lanes(batch->rays.count), i));
        const media_lanes here = media_load(&batch->state, i);
        limn_vi known;
        const media_lanes there =
            media_across(here, material_id(worker, hit), limn_load_int(hit->front_facing, i), &known);
        const limn_vf from =
            limn_select(known, medium_ior(materials, here.at[0] & live), limn_splat(material->ior));
        limn_store(eta, i, from / medium_ior(materials, there.at[0] & live));
    }
}

// A vector of new rays.
typedef struct child_lanes {
    limn_vf3 direction, weight, beyond;
    limn_vi history;
    limn_vf t_max;
    uint32_t branch_number; // makes its random numbers differ from its siblings'
} child_lanes;

// Writes to worker->children. The differentials and media start as the parent's.
static void store_child(ray_worker *worker, const path_batch *parent, const hit_surface *hit, int32_t i,
                        const child_lanes *child) {
    const path_state *from = &parent->state;
    path_batch *out = &worker->children;
    limn_store3(out->rays.origin, i, leave_surface(&hit->contacts, i, child->direction));
    limn_store3(out->rays.direction, i, child->direction);
    limn_store(out->rays.t_min, i, limn_splat(0.0F));
    limn_store(out->rays.t_max, i, child->t_max);
    limn_store_int(out->state.slot, i, limn_load_int(from->slot, i));
    limn_store_int(out->state.number, i, limn_load_int(from->number, i));
    limn_store_int(out->state.seed, i,
                   random_mix(limn_load_int(from->seed, i), RANDOM_BRANCH + child->branch_number));
    limn_store_int(out->state.history, i, child->history);
    limn_store3(out->state.weight, i, child->weight);
    limn_store3(out->state.beyond, i, child->beyond);
    for (int32_t level = 0; level < NESTED_MEDIA; level++) {
        limn_store_int(out->state.media[level], i, limn_load_int(from->media[level], i));
    }
    for (int32_t axis = 0; axis < 2 && worker->traced->has_textures; axis++) {
        limn_store3(out->state.origin_change[axis], i, limn_load3(hit->position_change[axis], i));
        limn_store3(out->state.direction_change[axis], i, limn_load3(from->direction_change[axis], i));
    }
}

void KERNEL(bounce_past)(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                         const float *alpha) {
    uint64_t lanes = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vi history = limn_load_int(batch->state.history, i);
        const child_lanes child = {
            .direction = limn_load3(batch->rays.direction, i),
            .weight = limn_scale3(limn_load3(batch->state.weight, i), 1.0F - limn_load(alpha, i)),
            .beyond = limn_load3(batch->state.beyond, i),
            .history = history + HISTORY_LAYER,
            .t_max = limn_load(batch->rays.t_max, i) - limn_load(batch->hits.t, i),
            .branch_number = BRANCHES,
        };
        store_child(worker, batch, hit, i, &child);
        lanes |= batch_bits(
            (largest_of(child.weight) > 1e-4F) & ((history & HISTORY_LAYERS) != HISTORY_LAYERS), i);
    }
    KERNEL(push_children)(worker, BRANCH_ONWARD, lanes & first_lanes(batch->rays.count));
}

// What rays bounce off: the surface itself, or a clear coat over it.
typedef struct boundary {
    const limn_floats *normal;
    const float *roughness;
    bool smooth; // at every point
    uint32_t branch_number;
} boundary;

static boundary surface_boundary(const shading_points *points) {
    const limn_material *material = points->material;
    const bool smooth = material->roughness <= 0 && !map_is_set(&material->maps[LIMN_MAP_GLOSSINESS]);
    return (boundary){points->normal, points->roughness, smooth, BRANCH_REFLECTED};
}

static boundary coat_boundary(const shading_points *points) {
    return (boundary){points->coat_normal, points->coat_roughness, points->material->clearcoat_roughness <= 0,
                      BRANCHES + 1};
}

// The normal to bounce off. A rough surface is many small mirrors: one is picked, from GGX's distribution.
LIMN_INLINE limn_vf3 facet_normal(const path_batch *batch, const hit_surface *hit, const boundary *layer,
                                  int32_t i) {
    const limn_vf3 to_viewer = limn_load3(hit->to_viewer, i);
    limn_vf3 normal = limn_load3(layer->normal, i);
    normal = limn_select3(limn_dot(normal, to_viewer) > 0.0F, normal, limn_load3(hit->facing, i));
    const limn_vf roughness = limn_load(layer->roughness, i);
    if (layer->smooth) {
        return normal;
    }
    const random_pair point = random_point(limn_load_int(batch->state.seed, i), RANDOM_ROUGHNESS,
                                           limn_load_int(batch->state.number, i));
    const limn_vf share = point.a * 0.95F; // the distribution's long tail would show only as noise
    const limn_vf slope = roughness * roughness * limn_sqrt(share / (1.0F - share));
    const limn_vf3 facet = limn_normalize(limn_add3(normal, around_axis(normal, slope, point.b)));
    return limn_select3(limn_dot(facet, to_viewer) > 0.0F, facet, normal);
}

LIMN_INLINE limn_vf3 bend(branch way, limn_vf3 direction, limn_vf3 normal, limn_vf eta) {
    return way == BRANCH_REFLECTED ? limn_reflect(direction, normal)
                                   : refract_or_graze(direction, normal, eta);
}

// Writes the child's direction and differentials. The neighbouring rays bend at their own normals.
static void store_bent_child(ray_worker *worker, const path_batch *batch, const hit_surface *hit, int32_t i,
                             branch way, limn_vf3 normal, limn_vf eta, child_lanes *child) {
    const limn_vf3 incoming = limn_load3(batch->rays.direction, i);
    const limn_vf3 bent = bend(way, incoming, normal, eta);
    // A shading normal can send a ray to the wrong side of the real surface; it is then mirrored back.
    const limn_vf3 facing = limn_load3(hit->facing, i);
    const limn_vf height = limn_dot(bent, facing);
    const limn_vi wrong_side = way == BRANCH_REFLECTED ? height < 0.0F : height > 0.0F;
    child->direction = limn_normalize(limn_select3(wrong_side, limn_reflect(bent, facing), bent));
    store_child(worker, batch, hit, i, child);
    for (int32_t axis = 0; axis < 2 && worker->traced->has_textures; axis++) {
        const limn_vf3 neighbour =
            bend(way, limn_normalize(limn_add3(incoming, limn_load3(batch->state.direction_change[axis], i))),
                 limn_normalize(limn_add3(normal, limn_load3(hit->normal_change[axis], i))), eta);
        limn_store3(worker->children.state.direction_change[axis], i, limn_sub3(neighbour, bent));
    }
}

// The lanes in which a new ray is within the frame's limits.
LIMN_INLINE limn_vi is_worth_tracing(const limn_render_desc *settings, const child_lanes *child) {
    return ((child->history & HISTORY_DEPTH) <= settings->max_depth) &
           (largest_of(child->weight) >= settings->min_weight);
}

static void reflect_rays(ray_worker *worker, const path_batch *batch, const hit_surface *hit, boundary layer,
                         const mirror_image *image, uint64_t lanes, limn_floats *color) {
    const bool classic = hit->material->desc.type == LIMN_CLASSIC;
    uint64_t traced = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        // Very rough metal shows little of its neighbours, for much noise: the environment takes over.
        const limn_vf sharpness =
            classic ? limn_splat(1.0F)
                    : limn_smoothstep(limn_splat(0.6F), limn_splat(0.3F), limn_load(layer.roughness, i));
        const limn_vf3 mirror = limn_load3(image->share, i);
        child_lanes child = {
            .weight = limn_mul3(limn_load3(batch->state.weight, i), limn_scale3(mirror, sharpness)),
            .beyond = limn_load3(image->seen, i),
            .history = (limn_load_int(batch->state.history, i) + 1) | HISTORY_REFLECTED,
            .t_max = limn_splat(INFINITY),
            .branch_number = layer.branch_number,
        };
        const limn_vi sent = is_worth_tracing(&worker->current->settings, &child) & (sharpness > 0.0F);
        if (!classic) {
            const limn_vf untraced = limn_select(sent, 1.0F - sharpness, limn_splat(1.0F));
            limn_store3(color, i,
                        limn_add_scaled3(limn_load3(color, i), limn_mul3(mirror, child.beyond), untraced));
        }
        if ((limn_mask_bits(sent) & vector_bits(lanes, i)) != 0) {
            store_bent_child(worker, batch, hit, i, BRANCH_REFLECTED, facet_normal(batch, hit, &layer, i),
                             limn_splat(1.0F), &child);
            traced |= batch_bits(sent, i) & lanes;
        }
    }
    worker->counts.reflected += __builtin_popcountll(traced);
    KERNEL(push_children)(worker, BRANCH_REFLECTED, traced);
}

// Refracted rays look at another part of the map than their parents did.
static void aim_children_at_map(ray_worker *worker, const sky *map, const shading_points *points) {
    path_state *state = &worker->children.state;
    limn_floats seen[3];
    KERNEL(sky_look)
    (map, points->surface->count, worker->children.rays.direction, map_roughness(points), seen);
    LIMN_FOR_LANES (i, points->surface->count) {
        limn_store3(state->beyond, i,
                    limn_select3(sees_plain_background(worker, state, i), limn_load3(state->beyond, i),
                                 limn_load3(seen, i)));
    }
}

static void refract_rays(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                         const shading_points *points, const float *eta, uint64_t lanes,
                         const scattering *scattered) {
    const bool thin = points->material->thin;
    const boundary layer = surface_boundary(points);
    uint64_t traced = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const limn_vf3 through = limn_load3(scattered->through, i);
        child_lanes child = {
            .weight = limn_mul3(limn_load3(batch->state.weight, i), through),
            .beyond = limn_load3(batch->state.beyond, i),
            .history = limn_load_int(batch->state.history, i) + 1,
            .t_max = limn_splat(INFINITY),
            .branch_number = BRANCH_ONWARD,
        };
        traced |=
            batch_bits(is_worth_tracing(&worker->current->settings, &child) & (largest_of(through) > 0.0F),
                       i) &
            lanes;
        const limn_vf3 facet = facet_normal(batch, hit, &layer, i);
        if (thin) { // a sheet bends nothing; if rough, it spreads the light as a mirror would, on the far
                    // side
            const limn_vf3 incoming = limn_load3(batch->rays.direction, i);
            const limn_vf3 spread =
                limn_reflect(limn_reflect(incoming, facet), limn_load3(points->normal, i));
            const limn_vi usable = (limn_dot(spread, limn_load3(hit->facing, i)) < 0.0F) &
                                   (limn_dot(incoming, limn_load3(points->normal, i)) < 0.0F);
            child.direction = limn_select3(usable, limn_normalize(spread), incoming);
            store_child(worker, batch, hit, i, &child);
            continue;
        }
        store_bent_child(worker, batch, hit, i, BRANCH_ONWARD, facet, limn_load(eta, i), &child);
        limn_vi known;
        const media_lanes there = media_across(media_load(&batch->state, i), material_id(worker, hit),
                                               limn_load_int(hit->front_facing, i), &known);
        for (int32_t level = 0; level < NESTED_MEDIA; level++) {
            limn_store_int(worker->children.state.media[level], i, there.at[level]);
        }
    }
    if (worker->current->lights.surroundings.map != NULL) {
        aim_children_at_map(worker, worker->current->lights.surroundings.map, points);
    }
    worker->counts.refracted += __builtin_popcountll(traced);
    KERNEL(push_children)(worker, BRANCH_ONWARD, traced);
}

// The share of the light from all around that a point scatters evenly.
LIMN_INLINE limn_vf3 matt_albedo(const shading_points *points, const scattering *scattered, int32_t i) {
    const limn_vf3 white = limn_splat_rgb((limn_rgb){1, 1, 1});
    limn_vf3 albedo = limn_scale3(limn_load3(points->color, i), limn_load(points->matt, i));
    if (points->material->type != LIMN_CLASSIC) {
        limn_vf3 mirrored = limn_load3(scattered->mirror.share, i);
        if (material_has_coat(points->material)) {
            mirrored = limn_add3(mirrored, limn_load3(scattered->coat.share, i));
        }
        albedo = limn_mul3(albedo, limn_sub3(white, mirrored));
    }
    return limn_make3(limn_max(albedo.x, limn_splat(1e-6F)), limn_max(albedo.y, limn_splat(1e-6F)),
                      limn_max(albedo.z, limn_splat(1e-6F)));
}

// Directions are as likely as the cosine says, so each ray's weight is just the albedo. A ray that hits
// nothing brings back the ambient light, so a surface in the open looks as it does without bounces.
void KERNEL(bounce_diffusely)(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                              const shading_points *points, uint64_t lanes, scattering *scattered) {
    const limn_render_desc *settings = &worker->current->settings;
    uint64_t traced = 0;
    LIMN_FOR_LANES (i, batch->rays.count) {
        const random_pair spot = random_point(limn_load_int(batch->state.seed, i), RANDOM_DIFFUSE,
                                              limn_load_int(batch->state.number, i));
        const limn_vf3 normal = limn_load3(points->normal, i);
        const limn_vf3 facing = limn_load3(hit->facing, i);
        const limn_vf3 direction = cosine_direction(normal, spot.a, spot.b);
        const limn_vf3 albedo = matt_albedo(points, scattered, i);
        const limn_vf3 color = limn_load3(scattered->color, i);
        const limn_vf3 excess = limn_sub3(color, limn_load3(points->emissive, i));
        const limn_vf3 ambient =
            limn_make3(limn_max(excess.x, limn_splat(0.0F)), limn_max(excess.y, limn_splat(0.0F)),
                       limn_max(excess.z, limn_splat(0.0F)));
        const limn_vi history = limn_load_int(batch->state.history, i);
        const child_lanes child = {
            .direction = limn_normalize(
                limn_select3(limn_dot(direction, facing) < 0.0F, limn_reflect(direction, facing), direction)),
            .weight = limn_mul3(limn_load3(batch->state.weight, i), albedo),
            .beyond = limn_make3(ambient.x / albedo.x, ambient.y / albedo.y, ambient.z / albedo.z),
            .history = (history + 1 + HISTORY_BOUNCE) | HISTORY_REFLECTED,
            .t_max = limn_splat(INFINITY),
            .branch_number = RANDOM_DIFFUSE,
        };
        const limn_vi sent = is_worth_tracing(settings, &child) & (largest_of(albedo) > 1e-6F) &
                             ((history & HISTORY_BOUNCES) < settings->diffuse_bounces * HISTORY_BOUNCE);
        store_child(worker, batch, hit, i, &child);
        limn_store3(scattered->color, i, limn_select3(sent, limn_sub3(color, ambient), color));
        traced |= batch_bits(sent, i) & lanes;
    }
    worker->counts.reflected += __builtin_popcountll(traced);
    KERNEL(push_children)(worker, BRANCH_REFLECTED, traced);
}

void KERNEL(bounce_off)(ray_worker *worker, const path_batch *batch, const hit_surface *hit,
                        const shading_points *points, const float *eta, uint64_t lanes,
                        scattering *scattered) {
    const limn_material *material = points->material;
    if (material->type != LIMN_CLASSIC || !is_black(material->reflection) || material_transmits(material)) {
        reflect_rays(worker, batch, hit, surface_boundary(points), &scattered->mirror, lanes,
                     scattered->color);
    }
    if (material_has_coat(material)) {
        reflect_rays(worker, batch, hit, coat_boundary(points), &scattered->coat, lanes, scattered->color);
    }
    if (material_transmits(material)) {
        refract_rays(worker, batch, hit, points, eta, lanes, scattered);
    }
}
