// From hits to surface points: what the rasterizer's interpolation does for fragments.
#include "render/ray/lanes.h"

#include "geometry/shape_surface.h"

// One vector of hits.
typedef struct hit_lanes {
    const path_batch *batch;
    int32_t i;
    const ray_object *objects[LIMN_LANES];
    const mesh *meshes[LIMN_LANES];
    uint32_t vertices[3][LIMN_LANES]; // of each lane's triangle
    bool single;                      // all lanes hit one object, which is common and cheaper to read
    bool differentials;
} hit_lanes;

typedef struct transform_lanes {
    limn_vf4 rows[3];
} transform_lanes;

LIMN_INLINE limn_vf4 load_object_quad(const hit_lanes *hits, size_t offset) {
    if (hits->single) {
        return simd_splat_quad((const quad *)((const uint8_t *)hits->objects[0] + offset));
    }
    const quad *sources[LIMN_LANES];
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        sources[lane] = (const quad *)((const uint8_t *)hits->objects[lane] + offset);
    }
    return simd_load_quads(sources);
}

static transform_lanes load_transform(const hit_lanes *hits, size_t offset) {
    return (transform_lanes){{load_object_quad(hits, offset), load_object_quad(hits, offset + sizeof(quad)),
                              load_object_quad(hits, offset + 2 * sizeof(quad))}};
}

LIMN_INLINE limn_vf3 turn(const transform_lanes *transform, limn_vf3 v) {
    return limn_make3(limn_dot(limn_xyz(transform->rows[0]), v), limn_dot(limn_xyz(transform->rows[1]), v),
                      limn_dot(limn_xyz(transform->rows[2]), v));
}

// An attribute at the three corners of each lane's triangle.
typedef struct corner_values {
    limn_vf4 at[3];
} corner_values;

static void find_vertices(hit_lanes *hits) {
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        const mesh *geometry = hits->meshes[lane] = hits->objects[lane]->placed->geometry;
        const uint32_t *corners = geometry->indices + (size_t)hits->batch->hits.primitive[hits->i + lane] * 3;
        UNROLLED
        for (int32_t corner = 0; corner < 3; corner++) {
            hits->vertices[corner][lane] = corners[corner];
        }
    }
}

LIMN_INLINE limn_vf4 load_vertices(const hit_lanes *hits, mesh_attribute attribute, size_t components,
                                   const uint32_t *vertices) {
    if (hits->single) {
        return simd_gather_quads(hits->meshes[0]->attributes[attribute], (const int32_t *)vertices,
                                 components * sizeof(float));
    }
    const quad *sources[LIMN_LANES];
    UNROLLED
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        sources[lane] =
            (const quad *)(hits->meshes[lane]->attributes[attribute] + vertices[lane] * components);
    }
    return simd_load_quads(sources);
}

static corner_values load_corners(const hit_lanes *hits, mesh_attribute attribute) {
    const size_t components = mesh_components(attribute);
    corner_values values;
    UNROLLED
    for (int32_t corner = 0; corner < 3; corner++) { // what follows a short attribute is not its own
        const limn_vf4 v = load_vertices(hits, attribute, components, hits->vertices[corner]);
        values.at[corner] = (limn_vf4){v.x, v.y, components > 2 ? v.z : v.x, components > 3 ? v.w : v.x};
    }
    return values;
}

// The weights of the second and third corner, or their change.
typedef struct barycentric {
    limn_vf second, third;
} barycentric;

LIMN_INLINE limn_vf4 change_across(const corner_values *values, barycentric by) {
    const limn_vf4 back = limn_scale4(values->at[0], limn_splat(-1.0F));
    return limn_add4(limn_scale4(limn_add4(values->at[1], back), by.second),
                     limn_scale4(limn_add4(values->at[2], back), by.third));
}

LIMN_INLINE limn_vf4 interpolate(const corner_values *values, barycentric at) {
    return limn_add4(values->at[0], change_across(values, at));
}

LIMN_INLINE void turn_corners(const transform_lanes *transform, corner_values *values) {
    UNROLLED
    for (int32_t corner = 0; corner < 3; corner++) {
        values->at[corner] =
            limn_make4(limn_normalize(turn(transform, limn_xyz(values->at[corner]))), values->at[corner].w);
    }
}

// A flat triangle with smooth normals lies under the surface that it pretends to be, where its neighbours
// would shadow it in facets. Each corner's tangent plane tells how far (Hanika 2021).
LIMN_INLINE limn_vf3 lift_to_smooth_surface(const limn_vf3 edges[2], const corner_values *normals,
                                            barycentric at, limn_vf side) {
    const limn_vf3 from_first = limn_add_scaled3(limn_scale3(edges[0], at.second), edges[1], at.third);
    const limn_vf3 from_corner[3] = {from_first, limn_sub3(from_first, edges[0]),
                                     limn_sub3(from_first, edges[1])};
    const limn_vf weights[3] = {1.0F - at.second - at.third, at.second, at.third};
    limn_vf3 lift = limn_splat3((limn_vec3){0});
    UNROLLED
    for (int32_t corner = 0; corner < 3; corner++) {
        const limn_vf3 normal = limn_scale3(limn_xyz(normals->at[corner]), side);
        const limn_vf depth = limn_max(-limn_dot(from_corner[corner], normal), limn_splat(0.0F));
        lift = limn_add_scaled3(lift, normal, depth * weights[corner]);
    }
    return limn_select3(limn_dot(lift, lift) >= 0.0F, lift,
                        limn_splat3((limn_vec3){0})); // a normal may be NaN
}

// How the weights change when the point moves within the triangle's plane.
LIMN_INLINE barycentric weights_for_step(const limn_vf3 edges[2], limn_vf3 normal, limn_vf3 step) {
    const limn_vf3 towards_second = limn_cross(edges[1], normal);
    const limn_vf scale = 1.0F / limn_dot(edges[0], towards_second);
    return (barycentric){limn_dot(step, towards_second) * scale,
                         limn_dot(step, limn_cross(normal, edges[0])) * scale};
}

static void store_uvs(const hit_lanes *hits, int32_t set, barycentric at, const barycentric change[2],
                      hit_surface *out) {
    const corner_values uvs = load_corners(hits, MESH_UV0 + set);
    limn_store4(out->attributes[MESH_UV0 + set], hits->i, interpolate(&uvs, at));
    for (int32_t axis = 0; axis < 2; axis++) {
        const limn_vf4 step = change_across(&uvs, change[axis]);
        limn_store(out->uv_change[set][axis][0], hits->i, step.x);
        limn_store(out->uv_change[set][axis][1], hits->i, step.y);
    }
}

static void describe_triangles(hit_lanes *hits, hit_surface *out) {
    const int32_t i = hits->i;
    const surface_batch *surface = &out->surface;
    const barycentric at = {limn_load(hits->batch->hits.barycentric[0], i),
                            limn_load(hits->batch->hits.barycentric[1], i)};
    const bool smooth = surface->normal != (const limn_floats *)out->contacts.normal;
    const bool needs_edges =
        smooth || surface->tangent != NULL || surface->uv[0].coords != NULL || surface->uv[1].coords != NULL;
    if (needs_edges || surface->color != NULL) {
        find_vertices(hits);
    }
    if (surface->color != NULL) {
        const corner_values colors = load_corners(hits, MESH_COLOR);
        limn_store4(out->attributes[MESH_COLOR], i, interpolate(&colors, at));
    }
    if (!needs_edges) {
        return;
    }
    const transform_lanes to_world = load_transform(hits, offsetof(ray_object, transform));
    const corner_values positions = load_corners(hits, MESH_POSITION);
    limn_vf3 edges[2];
    barycentric change[2];
    for (int32_t edge = 0; edge < 2; edge++) {
        edges[edge] = turn(&to_world, limn_sub3(limn_xyz(positions.at[edge + 1]), limn_xyz(positions.at[0])));
    }
    for (int32_t axis = 0; axis < 2; axis++) {
        change[axis] = weights_for_step(edges, limn_load3(out->contacts.normal, i),
                                        limn_load3(out->position_change[axis], i));
    }
    for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
        if (surface->uv[set].coords != NULL) {
            store_uvs(hits, set, at, change, out);
        }
    }
    if (surface->tangent != NULL) {
        corner_values tangents = load_corners(hits, MESH_TANGENT);
        turn_corners(&to_world, &tangents);
        limn_vf4 tangent = interpolate(&tangents, at);
        tangent.w *= load_object_quad(hits, offsetof(ray_object, details)).y;
        limn_store4(out->attributes[MESH_TANGENT], i, tangent);
    }
    if (smooth) {
        const transform_lanes for_normals = load_transform(hits, offsetof(ray_object, normals_to_world));
        corner_values normals = load_corners(hits, MESH_NORMAL);
        turn_corners(&for_normals, &normals);
        const limn_vf side = limn_to_float(~limn_load_int(out->front_facing, i) | 1);
        limn_store4(out->attributes[MESH_NORMAL], i, interpolate(&normals, at));
        limn_store3(out->lift, i, lift_to_smooth_surface(edges, &normals, at, side));
        for (int32_t axis = 0; axis < 2 && hits->differentials; axis++) {
            limn_store3(out->normal_change[axis], i,
                        limn_scale3(limn_xyz(change_across(&normals, change[axis])), side));
        }
    }
}

// A shape's derivatives are differences: its formulas, tried again where the neighbouring rays land.
static void describe_shapes(const hit_lanes *hits, hit_surface *out) {
    const int32_t i = hits->i;
    const transform_lanes to_shape = load_transform(hits, offsetof(ray_object, transform));
    const transform_lanes for_normals = load_transform(hits, offsetof(ray_object, normals_to_world));
    const limn_vf3 shift = {to_shape.rows[0].w, to_shape.rows[1].w, to_shape.rows[2].w};
    const shape_point point = {hits->objects[0]->placed->node->desc.shape.type,
                               load_object_quad(hits, offsetof(ray_object, details)).x,
                               limn_load_int(hits->batch->hits.primitive, i),
                               limn_add3(turn(&to_shape, limn_load3(out->contacts.position, i)), shift)};
    const bool has_uvs = out->surface.uv[0].coords != NULL;
    const uv_lanes uv = has_uvs ? shape_uv(&point) : (uv_lanes){0};
    const limn_vf3 normal = limn_normalize(turn(&for_normals, shape_normal(&point)));
    const limn_vf side = limn_to_float((limn_dot(normal, limn_load3(out->facing, i)) < 0.0F) | 1);
    limn_store(out->attributes[MESH_UV0][0], i, uv.u);
    limn_store(out->attributes[MESH_UV0][1], i, uv.v);
    for (int32_t axis = 0; axis < 2; axis++) {
        const limn_vf3 step = turn(&to_shape, limn_load3(out->position_change[axis], i));
        shape_point neighbour = point;
        neighbour.position = limn_add3(point.position, step);
        const limn_vf3 turned = limn_normalize(turn(&for_normals, shape_normal(&neighbour)));
        limn_store3(out->normal_change[axis], i, limn_scale3(limn_sub3(turned, normal), side));
        uv_lanes change = {step.x,
                           step.z}; // a plane's are its coordinates, which may be too large to subtract
        if (has_uvs && point.type != LIMN_SHAPE_PLANE) {
            change = shape_uv_change(&point, uv, shape_uv(&neighbour));
        }
        limn_store(out->uv_change[0][axis][0], i, change.u);
        limn_store(out->uv_change[0][axis][1], i, change.v);
    }
}

// What every hit has: its side, and where the neighbouring rays meet its tangent plane.
static void describe_contacts(const hit_lanes *hits, hit_surface *out) {
    const int32_t i = hits->i;
    const path_batch *batch = hits->batch;
    const limn_vf3 zero = limn_splat3((limn_vec3){0});
    const limn_vf3 direction = limn_load3(batch->rays.direction, i);
    const limn_vf3 normal = limn_load3(out->contacts.normal, i);
    const limn_vf approach = limn_dot(direction, normal);
    limn_store_int(out->front_facing, i, approach <= 0.0F);
    limn_store3(out->facing, i, limn_select3(approach <= 0.0F, normal, limn_negate3(normal)));
    limn_store3(out->to_viewer, i, limn_negate3(direction));
    limn_store3(out->lift, i, zero);
    for (int32_t axis = 0; axis < 2; axis++) {
        limn_vf3 step = zero;
        if (hits->differentials) {
            step = limn_add_scaled3(limn_load3(batch->state.origin_change[axis], i),
                                    limn_load3(batch->state.direction_change[axis], i),
                                    limn_load(batch->hits.t, i));
            const limn_vf not_zero = limn_select(limn_abs(approach) > 1e-6F, approach, limn_splat(1e-6F));
            step = limn_add_scaled3(step, direction, -limn_dot(step, normal) / not_zero);
        }
        limn_store3(out->position_change[axis], i, step);
        limn_store3(out->normal_change[axis], i, zero);
    }
}

// Points the surface at the rows that this kind of object has and its material needs.
static void connect_rows(const instance *placed, int32_t count, hit_surface *out) {
    const mesh *geometry = placed->geometry;
    const limn_floats *rows[MESH_ATTRIBUTES];
    for (mesh_attribute attribute = 0; attribute < MESH_ATTRIBUTES; attribute++) {
        const bool present =
            geometry != NULL ? geometry->attributes[attribute] != NULL : attribute == MESH_UV0;
        rows[attribute] = present && material_needs_attribute(placed->material, attribute)
                              ? out->attributes[attribute]
                              : NULL;
    }
    out->material = placed->material;
    out->surface = (surface_batch){
        .count = count,
        .position = out->contacts.position,
        .position_ddx = out->position_change[0],
        .position_ddy = out->position_change[1],
        .to_viewer = out->to_viewer,
        .normal = rows[MESH_NORMAL] != NULL ? rows[MESH_NORMAL] : out->contacts.normal,
        .tangent = rows[MESH_TANGENT],
        .color = rows[MESH_COLOR],
        .front_facing = out->front_facing,
    };
    for (int32_t set = 0; set < LIMN_UV_SETS; set++) {
        out->surface.uv[set] = (limn_lookup){.count = count,
                                             .coords = rows[MESH_UV0 + set],
                                             .ddx = out->uv_change[set][0],
                                             .ddy = out->uv_change[set][1]};
    }
}

void KERNEL(find_surface)(const ray_scene *traced, path_batch *batch, bool differentials, hit_surface *out) {
    const int32_t count = batch->rays.count;
    limn_trace_contacts(traced->tracer, &batch->rays, &batch->hits, &out->contacts);
    for (int32_t i = count; i < ROUND_UP(count, LIMN_LANES); i++) { // spare lanes must name something real
        batch->hits.object[i] = batch->hits.object[0];
        batch->hits.primitive[i] = batch->hits.primitive[0];
    }
    const instance *placed = traced->objects[batch->hits.object[0]].placed;
    connect_rows(placed, count, out);
    out->surface.origin = traced->origin;
    out->surface.placements = out->placements;
    for (int32_t i = 0; placed->material->reads_position && i < ROUND_UP(count, LIMN_LANES); i++) {
        out->placements[i] = &traced->objects[batch->hits.object[i]].placed->node->world;
    }
    hit_lanes hits = {.batch = batch, .differentials = differentials};
    LIMN_FOR_LANES (i, count) {
        hits.i = i;
        describe_contacts(&hits, out);
        if (placed->geometry == NULL && !traced->has_textures) {
            continue;
        }
        hits.single =
            simd_all_equal(limn_load_int(batch->hits.object, i), limn_splat_int(batch->hits.object[i]));
        for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
            hits.objects[lane] = &traced->objects[batch->hits.object[i + lane]];
        }
        if (placed->geometry != NULL) {
            describe_triangles(&hits, out);
        } else {
            describe_shapes(&hits, out);
        }
    }
}
