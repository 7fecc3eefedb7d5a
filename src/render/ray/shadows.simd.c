// Shadow rays. Glass and alpha tint them, but do not bend them: a Whitted tracer has no caustics.
#include "render/ray/lanes.h"

// The light that surfaces with maps or vertex colours let through. All of `lanes` hit objects of one kind.
static void find_varying_tints(ray_worker *worker, uint64_t lanes, limn_floats *tint) {
    path_batch *gathered = &worker->gathered;
    gathered->rays.count = 0;
    LIMN_FOR_LANES (i, worker->probes.rays.count) {
        move_paths(worker->traced, gathered, &worker->probes, i, vector_bits(lanes, i), true);
    }
    hit_surface hit;
    shading_points points;
    KERNEL(find_surface)(worker->traced, gathered, false, &hit);
    const limn_material *material = &hit.material->desc;
    const bool transmits = material_transmits(material);
    if (transmits) {
        KERNEL(material_evaluate)(hit.material, &hit.surface, &points);
    } else {
        KERNEL(material_color)(hit.material, &hit.surface, points.color);
    }
    LIMN_FOR_LANES (i, gathered->rays.count) {
        const limn_vf presence = surface_presence(worker->current, material, limn_load(points.color[3], i));
        const limn_vf passing = transmits ? presence * limn_load(points.transmission, i) : limn_splat(0.0F);
        const limn_vf absent = 1.0F - presence;
        limn_store3(
            points.color, i,
            limn_add_scaled3(limn_make3(absent, absent, absent), limn_load3(points.color, i), passing));
    }
    for (int32_t i = 0; lanes != 0; i++) {
        const int32_t lane = take_lowest_lane(&lanes);
        for (int32_t c = 0; c < 3; c++) {
            tint[c][lane] = points.color[c][i];
        }
    }
}

// What the surfaces that a batch of shadow rays hit do to light.
typedef struct layer_optics {
    limn_floats tint[3];
    limn_floats absorption[3]; // of the solid behind
    limn_floats eta;           // 1 where nothing is reflected away
} layer_optics;

static void find_optics(ray_worker *worker, uint64_t lanes, layer_optics *out) {
    limn_floats *tint = out->tint;
    limn_floats *absorption = out->absorption;
    limn_ints kinds = {0};
    uint64_t varying = 0;
    while (lanes != 0) {
        const int32_t lane = take_lowest_lane(&lanes);
        const ray_object *object = &worker->traced->objects[worker->probes.hits.object[lane]];
        const limn_material *material = &object->placed->material->desc;
        const limn_rgb absorbed = material_is_medium(material) ? material->absorption : (limn_rgb){0};
        tint[0][lane] = object->shadow_color.r;
        tint[1][lane] = object->shadow_color.g;
        tint[2][lane] = object->shadow_color.b;
        absorption[0][lane] = absorbed.r;
        absorption[1][lane] = absorbed.g;
        absorption[2][lane] = absorbed.b;
        const bool reflects =
            material_is_medium(material) && (material->type != LIMN_CLASSIC || material->fresnel);
        out->eta[lane] = reflects ? MIN(1 / material->ior, 1) : 1;
        kinds[lane] = object->kind;
        varying |= (uint64_t)!object->even_shadow << lane;
    }
    for (uint64_t alike = 0; varying != 0; varying &= ~alike) {
        alike = lanes_with(kinds, worker->probes.rays.count, varying, kinds[__builtin_ctzll(varying)]);
        find_varying_tints(worker, alike, tint);
    }
}

// Takes each ray through the next see-through surface. Returns whether any goes on.
static bool pass_one_layer(ray_worker *worker, limn_floats *color) {
    limn_ray_batch *rays = &worker->probes.rays;
    limn_hit_batch *hits = &worker->probes.hits;
    limn_trace_closest(worker->traced->tracer, rays, hits);
    const uint64_t lanes = first_lanes(rays->count) & ~lanes_with(hits->object, rays->count, UINT64_MAX, 0);
    if (lanes == 0) {
        return false;
    }
    limn_contact_batch contacts;
    layer_optics optics = {0};
    limn_trace_contacts(worker->traced->tracer, rays, hits, &contacts);
    find_optics(worker, lanes, &optics);
    LIMN_FOR_LANES (i, rays->count) {
        const limn_vi hit = simd_bits_mask(vector_bits(lanes, i));
        const limn_vf3 direction = limn_load3(rays->direction, i);
        const limn_vf t = limn_select(hit, limn_load(hits->t, i), limn_splat(0.0F));
        const limn_vf cosine = limn_dot(direction, limn_load3(contacts.normal, i));
        // A ray that leaves a solid has been inside it since the last surface.
        const limn_vf inside = limn_select(cosine > 0.0F, t, limn_splat(0.0F));
        const limn_vf passing =
            1.0F - fresnel_reflectance(limn_clamp(limn_abs(cosine), 1e-3F, 1), limn_load(optics.eta, i));
        const limn_vf3 before = limn_load3(color, i);
        const limn_vf3 after = limn_mul3(limn_mul3(before, limn_scale3(limn_load3(optics.tint, i), passing)),
                                         unabsorbed(limn_load3(optics.absorption, i), inside));
        limn_store3(color, i, limn_select3(hit, after, before));
        limn_store3(rays->origin, i, leave_surface(&contacts, i, direction));
        limn_store(rays->t_min, i, limn_splat(0.0F));
        limn_store(
            rays->t_max, i,
            limn_select(hit & (largest_of(after) > 0.0F), limn_load(rays->t_max, i) - t, limn_splat(0.0F)));
    }
    return true;
}

void KERNEL(cast_shadows)(ray_worker *worker, limn_floats *color) {
    limn_ray_batch *rays = &worker->probes.rays;
    limn_ints blocked;
    clip_region_narrow(&worker->current->kept, rays);
    rays->layers = LAYER_OPAQUE;
    limn_trace_any(worker->traced->tracer, rays, blocked);
    LIMN_FOR_LANES (i, rays->count) {
        const limn_vi dark = limn_load_int(blocked, i);
        limn_store3(color, i, limn_select3(dark, limn_splat_rgb((limn_rgb){0}), limn_load3(color, i)));
        limn_store(rays->t_max, i, limn_select(dark, limn_splat(0.0F), limn_load(rays->t_max, i)));
    }
    rays->layers = LAYER_SEE_THROUGH;
    bool more = worker->traced->has_see_through;
    for (int32_t layer = 0; more && layer < MOST_LAYERS; layer++) {
        more = pass_one_layer(worker, color);
    }
}
