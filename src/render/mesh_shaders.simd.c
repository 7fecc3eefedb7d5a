#include "render/mesh_shaders.h"

#include "base/simd.h"
#include "base/vector.h"
#include "render/fog.h"
#include "render/gouraud.h"

LIMN_INLINE limn_vf4 attribute_in_world(const mesh_uniforms *u, mesh_attribute attribute, limn_vf4 value) {
    switch (attribute) {
    case MESH_POSITION:
        return limn_transform_point(&u->to_world, limn_xyz(value));
    case MESH_NORMAL:
        return limn_make4(limn_normalize(limn_transform_direction(&u->normals_to_world, limn_xyz(value))),
                          value.w);
    case MESH_TANGENT:
        return limn_make4(limn_normalize(limn_transform_direction(&u->to_world, limn_xyz(value))),
                          u->mirrored ? -value.w : value.w);
    default:
        return value;
    }
}

static void store_clip_distances(const mesh_uniforms *u, limn_vertex_batch *batch) {
    const clip_region *kept = &u->current->kept;
    for (int32_t side = 0; side < kept->count; side++) {
        const limn_vf3 inwards = limn_splat3(kept->sides[side].inwards);
        LIMN_FOR_LANES (i, batch->count) {
            const limn_vf4 position =
                limn_transform_point(&u->to_world, limn_load3(batch->attributes[MESH_POSITION], i));
            limn_store(batch->varyings[u->first_clip_distance + side], i,
                       limn_dot(inwards, limn_xyz(position)) + (float)kept->sides[side].offset);
        }
    }
}

void KERNEL(mesh_vertex_shader)(const void *uniforms, limn_vertex_batch *batch) {
    const mesh_uniforms *u = uniforms;
    const limn_scene_shaders *own = &u->current->settings.shaders;
    if (own->deform != NULL) {
        own->deform(own->uniforms, batch->count, batch->attributes[MESH_POSITION],
                    u->first_varying[MESH_NORMAL] != NOT_INTERPOLATED ? batch->attributes[MESH_NORMAL]
                                                                      : NULL);
    }
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->position, i,
                    limn_transform_point(&u->to_clip, limn_load3(batch->attributes[MESH_POSITION], i)));
    }
    // Each attribute is written as four varyings; the next one overwrites any that were too many.
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const int32_t first = u->first_varying[attribute];
        for (int32_t i = 0; first != NOT_INTERPOLATED && i < batch->count; i += LIMN_LANES) {
            limn_store4(batch->varyings + first, i,
                        attribute_in_world(u, attribute, limn_load4(batch->attributes[attribute], i)));
        }
    }
    store_clip_distances(u, batch);
}

// A surface_batch, with room for the rows that are not simply varyings.
typedef struct fragment_surface {
    surface_batch surface;
    limn_floats to_viewer[3], flat_normal[3];
} fragment_surface;

static const limn_floats *rows_of(const mesh_uniforms *u, const limn_floats *varyings,
                                  mesh_attribute attribute) {
    return u->first_varying[attribute] != NOT_INTERPOLATED ? varyings + u->first_varying[attribute] : NULL;
}

static void find_directions(const mesh_uniforms *u, fragment_surface *out) {
    const frame *current = u->current;
    surface_batch *surface = &out->surface;
    const limn_vf3 backwards = limn_splat3(mat4_column(&current->camera.transform, 2));
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    LIMN_FOR_LANES (i, surface->count) { // the frame's origin is the eye
        limn_store3(out->to_viewer, i,
                    parallel ? backwards : limn_normalize(limn_negate3(limn_load3(surface->position, i))));
    }
    surface->to_viewer = out->to_viewer;
    if (mesh_has_marks(u->placed->geometry)) { // they have neither a plane nor a back
        const limn_floats *given = surface->normal != NULL ? surface->normal : out->to_viewer;
        LIMN_FOR_LANES (i, surface->count) {
            const limn_vf3 normal = limn_load3(given, i);
            limn_store3(out->flat_normal, i,
                        limn_select3(limn_dot(normal, limn_load3(out->to_viewer, i)) < 0.0F,
                                     limn_negate3(normal), normal));
        }
        surface->normal = out->flat_normal;
    }
    if (surface->normal != NULL || surface->position_ddx == NULL) {
        return;
    }
    LIMN_FOR_LANES (i, surface->count) { // both derivatives of the position lie in the triangle's plane
        const limn_vf3 facing = limn_cross(limn_normalize(limn_load3(surface->position_ddy, i)),
                                           limn_normalize(limn_load3(surface->position_ddx, i)));
        limn_store3(out->flat_normal, i,
                    limn_select3(limn_load_int(surface->front_facing, i), facing, limn_negate3(facing)));
    }
    surface->normal = out->flat_normal;
}

static void describe_surface(const mesh_uniforms *u, const limn_fragment_batch *batch,
                             fragment_surface *out) {
    out->surface = (surface_batch){
        .count = batch->count,
        .position = rows_of(u, batch->varyings, MESH_POSITION),
        .position_ddx = rows_of(u, batch->ddx, MESH_POSITION),
        .position_ddy = rows_of(u, batch->ddy, MESH_POSITION),
        .normal = rows_of(u, batch->varyings, MESH_NORMAL),
        .tangent = rows_of(u, batch->varyings, MESH_TANGENT),
        .color = rows_of(u, batch->varyings, MESH_COLOR),
        .front_facing = batch->front_facing,
        .placement = &u->placed->node->world,
        .origin = u->current->origin,
    };
    for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
        out->surface.uv[set] = (limn_lookup){.count = batch->count,
                                             .coords = rows_of(u, batch->varyings, MESH_UV0 + set),
                                             .ddx = rows_of(u, batch->ddx, MESH_UV0 + set),
                                             .ddy = rows_of(u, batch->ddy, MESH_UV0 + set)};
    }
    if (out->surface.position != NULL) {
        find_directions(u, out);
    }
}

static void find_corners(const mesh_uniforms *u, const int32_t *triangles, shading_points *points,
                         triangle_corners *corners) {
    const scene_mesh *drawn = &u->current->prepared->scene->meshes.items[u->placed->node->desc.mesh - 1];
    const uint32_t *indices =
        u->blends && drawn->back_to_front != NULL ? drawn->back_to_front : drawn->geometry.indices;
    placed_triangle under[LIMN_BATCH];
    for (int32_t i = 0; i < points->surface->count; i++) {
        under[i] = (placed_triangle){u->placed, indices + (size_t)triangles[i] * 3};
    }
    gouraud_find_corners(u->current, under, points, corners);
}

// Writes the colour, and to `passing` the share of what is behind that shows through glass.
static void shade_lit(const mesh_uniforms *u, const surface_batch *surface, const int32_t *triangles,
                      limn_floats *rgba, limn_floats *passing) {
    const lighting *lights = &u->current->lights;
    shading_points points;
    scattering scattered;
    light_sample sample;
    KERNEL(material_evaluate)(u->placed->material, surface, &points);
    if (points.material->type == LIMN_UNLIT) { // only the caller's shader brings one here
        memcpy(rgba, points.color, sizeof points.color);
        memset(passing, 0, 3 * sizeof(limn_floats));
        KERNEL(run_surface_shader)(u->current, &points, rgba);
        return;
    }
    if (u->current->maps->occlusion.depths != NULL) {
        KERNEL(apply_occlusion_map)(u->current, &points);
    }
    KERNEL(environment_scatter)(&lights->surroundings, &points, NULL, &scattered);
    LIMN_FOR_LANES (i, surface->count) {
        limn_vf3 mirrored =
            limn_mul3(limn_load3(scattered.mirror.share, i), limn_load3(scattered.mirror.seen, i));
        if (material_has_coat(points.material)) {
            mirrored = limn_add3(
                mirrored, limn_mul3(limn_load3(scattered.coat.share, i), limn_load3(scattered.coat.seen, i)));
        }
        limn_store4(
            rgba, i,
            limn_make4(limn_add3(limn_load3(scattered.color, i), mirrored), limn_load(points.color[3], i)));
        limn_store3(passing, i, limn_load3(scattered.through, i));
    }
    triangle_corners corners;
    if (instance_is_gouraud(u->placed)) {
        find_corners(u, triangles, &points, &corners);
    }
    for (size_t light = 0; light < lights->light_count; light++) {
        KERNEL(light_reflect)(&lights->lights[light], &points, NULL, &sample);
        if (u->current->maps->shadows.list.count > 0) {
            KERNEL(apply_shadow_maps)(u->current, light, surface, &sample);
        }
        LIMN_FOR_LANES (i, surface->count) {
            limn_store3(rgba, i, limn_add3(limn_load3(rgba, i), limn_load3(sample.color, i)));
        }
    }
    KERNEL(run_surface_shader)(u->current, &points, rgba);
}

static void apply_fog(const frame *current, const surface_batch *surface, const limn_floats *passing,
                      limn_floats *rgb) {
    const limn_fog *fog = &current->settings.fog;
    if (fog->type == LIMN_FOG_DEFAULT || surface->position == NULL) {
        return;
    }
    LIMN_FOR_LANES (i, surface->count) {
        const limn_vf clear = fog_clearness(fog, eye_distance(current, limn_load3(surface->position, i)));
        limn_store3(
            rgb, i,
            limn_add_scaled3(fog_light(fog, clear, limn_load3(passing, i)), limn_load3(rgb, i), clear));
    }
}

// The second colour is how much the surface hides of each channel behind it, which lets glass tint.
LIMN_INLINE void store_for_blending(limn_fragment_batch *batch, int32_t i, limn_vf3 through, limn_vf alpha) {
    const limn_vf mean = (through.x + through.y + through.z) * (1.0F / 3);
    const limn_vf4 hidden =
        limn_saturate4((limn_vf4){1.0F - through.x, 1.0F - through.y, 1.0F - through.z, 1.0F - mean});
    limn_store4(batch->color, i, limn_scale4(limn_make4(limn_load3(batch->color, i), hidden.w), alpha));
    limn_store4(batch->color + 4, i, limn_scale4(hidden, alpha));
}

void KERNEL(mesh_fragment_shader)(const void *uniforms, limn_fragment_batch *batch) {
    const mesh_uniforms *u = uniforms;
    fragment_surface fragments;
    describe_surface(u, batch, &fragments);
    const bool data_pass = u->current->settings.pass != LIMN_PASS_COLOR;
    const bool lit = !u->color_only && !data_pass;
    limn_floats passing[3];
    if (lit) {
        shade_lit(u, &fragments.surface, batch->primitive, batch->color, passing);
        apply_fog(u->current, &fragments.surface, passing, batch->color);
    } else {
        KERNEL(material_color)(u->placed->material, &fragments.surface, batch->color);
    }
    if (data_pass) {
        KERNEL(pass_values)(u->current, u->placed, &fragments.surface, batch->color);
    }
    const bool uses_alpha = material_blends(&u->placed->material->desc);
    const bool adds = u->placed->material->desc.alpha_mode == LIMN_ALPHA_ADD;
    const limn_vf3 even_passing = limn_splat3((limn_vec3){adds, adds, adds});
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vf alpha = limn_load(batch->color[3], i);
        limn_store_int(batch->discard, i, alpha < u->alpha_cutoff);
        limn_store(batch->color[3], i, limn_splat(1.0F));
        if (u->blends) {
            store_for_blending(batch, i, lit && !adds ? limn_load3(passing, i) : even_passing,
                               uses_alpha ? limn_saturate(alpha) : limn_splat(1.0F));
        }
    }
}

void KERNEL(mesh_ink_shader)(const void *uniforms, limn_fragment_batch *batch) {
    const mesh_uniforms *u = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->color, i, limn_splat_rgba(u->ink));
    }
}
