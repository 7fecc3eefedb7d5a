// The hybrid engine's visibility buffer: the shaders that fill it, and the way from its numbers to hits.
#include "render/ray/lanes.h"

void KERNEL(visibility_place_vertices)(const void *uniforms, limn_vertex_batch *batch) {
    const number_uniforms *u = uniforms;
    LIMN_FOR_LANES (i, batch->count) {
        limn_store4(batch->position, i,
                    limn_transform_point(&u->to_clip, limn_load3(batch->attributes[0], i)));
    }
}

// Each channel takes one byte.
void KERNEL(visibility_write_numbers)(const void *uniforms, limn_fragment_batch *batch) {
    const uint32_t first = ((const number_uniforms *)uniforms)->first_number;
    LIMN_FOR_LANES (i, batch->count) {
        const limn_vi offset = first != MUST_TRACE ? limn_load_int(batch->primitive, i) : limn_splat_int(0);
        const limn_vi number = (limn_vi)((simd_uint)offset + first);
        for (int32_t c = 0; c < 4; c++) {
            limn_store(batch->color[c], i, limn_to_float(number >> 8 * c & 0xFF) * (1.0F / 255));
        }
    }
}

// Neighbours mostly see the same object, so `guess` is tried first.
LIMN_INLINE uint32_t object_of(const uint32_t *first_numbers, uint32_t count, uint32_t number,
                               uint32_t guess) {
    if (first_numbers[guess] <= number && number < first_numbers[guess + 1]) {
        return guess;
    }
    uint32_t low = 0;
    for (uint32_t high = count + 1; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;
        *(first_numbers[middle] <= number ? &low : &high) = middle;
    }
    return low;
}

// For each lane, a triangle's three corners and the three rows of its object's transform.
typedef struct seen_triangles {
    const quad *corners[3][LIMN_LANES], *rows[3][LIMN_LANES];
} seen_triangles;

LIMN_INLINE void locate_triangles(const ray_scene *traced, const limn_hit_batch *hits, int32_t i,
                                  uint32_t lanes, seen_triangles *out) {
    for (int32_t lane = 0; lane < LIMN_LANES; lane++) {
        const int32_t from = i + ((lanes >> lane & 1) != 0 ? lane : __builtin_ctz(lanes));
        const ray_object *object = &traced->objects[hits->object[from]];
        const mesh *geometry = object->placed->geometry;
        const uint32_t *vertices = geometry->indices + (size_t)hits->primitive[from] * 3;
        UNROLLED
        for (int32_t k = 0; k < 3; k++) {
            out->corners[k][lane] =
                (const quad *)(geometry->attributes[MESH_POSITION] + (size_t)vertices[k] * 3);
            out->rows[k][lane] = (const quad *)object->transform.rows[k];
        }
    }
}

// Vectors of doubles, in a struct since a bare one may be wider than any register.
typedef double wide_lanes __attribute__((vector_size(sizeof(double) * LIMN_LANES)));
typedef struct wide3 {
    wide_lanes x, y, z;
} wide3;

#define WIDE(v) __builtin_convertvector(v, wide_lanes)
#define WIDE_DOT(a, b) ((a).x * (b).x + (a).y * (b).y + (a).z * (b).z)

LIMN_INLINE wide3 widen(limn_vf3 v) {
    return (wide3){WIDE(v.x), WIDE(v.y), WIDE(v.z)};
}

LIMN_INLINE wide3 wide_sub(const wide3 *a, const wide3 *b) {
    return (wide3){a->x - b->x, a->y - b->y, a->z - b->z};
}

LIMN_INLINE wide3 wide_cross(const wide3 *a, const wide3 *b) {
    return (wide3){a->y * b->z - a->z * b->y, a->z * b->x - a->x * b->z, a->x * b->y - a->y * b->x};
}

LIMN_INLINE wide3 place_corner(const limn_vf4 rows[3], const quad *const *sources) {
    const wide3 p = widen(limn_xyz(simd_load_quads(sources)));
    wide_lanes moved[3];
    UNROLLED
    for (int32_t axis = 0; axis < 3; axis++) {
        const wide3 row = widen(limn_xyz(rows[axis]));
        moved[axis] = WIDE_DOT(row, p) + WIDE(rows[axis].w);
    }
    return (wide3){moved[0], moved[1], moved[2]};
}

// Where the rays meet their triangles (Möller and Trumbore 1997). Leaves out those that pass just beside, as
// they can since the rasterizer snaps corners to a grid.
static uint32_t meet_triangles(const seen_triangles *seen, const limn_ray_batch *rays, int32_t i,
                               limn_hit_batch *hits) {
    const limn_vf4 rows[3] = {simd_load_quads(seen->rows[0]), simd_load_quads(seen->rows[1]),
                              simd_load_quads(seen->rows[2])};
    const wide3 corners[3] = {place_corner(rows, seen->corners[0]), place_corner(rows, seen->corners[1]),
                              place_corner(rows, seen->corners[2])};
    const wide3 origin = widen(limn_load3(rays->origin, i));
    const wide3 direction = widen(limn_load3(rays->direction, i));
    const wide3 edges[2] = {wide_sub(&corners[1], corners), wide_sub(&corners[2], corners)};
    const wide3 to_origin = wide_sub(&origin, corners);
    const wide3 p = wide_cross(&direction, &edges[1]);
    const wide3 q = wide_cross(&to_origin, &edges[0]);
    const wide_lanes scale = 1 / WIDE_DOT(edges[0], p);
    const limn_vf u = __builtin_convertvector(WIDE_DOT(to_origin, p) * scale, limn_vf);
    const limn_vf v = __builtin_convertvector(WIDE_DOT(direction, q) * scale, limn_vf);
    const limn_vf t = __builtin_convertvector(WIDE_DOT(edges[1], q) * scale, limn_vf);
    limn_store(hits->barycentric[0], i, u);
    limn_store(hits->barycentric[1], i, v);
    limn_store(hits->t, i, t);
    return limn_mask_bits((u >= 0.0F) & (v >= 0.0F) & (u + v <= 1.0F) & (t > limn_load(rays->t_min, i)) &
                          (t < limn_load(rays->t_max, i)));
}

// Traces only `lanes`, and leaves the other hits as they are.
static void trace_rest(const ray_scene *traced, uint64_t lanes, limn_ray_batch *rays, limn_hit_batch *hits) {
    limn_floats t_max;
    limn_hit_batch found;
    LIMN_FOR_LANES (i, rays->count) { // an empty ray costs nothing
        limn_store(t_max, i, limn_load(rays->t_max, i));
        limn_store(rays->t_max, i,
                   simd_select_bits(vector_bits(lanes, i), limn_load(t_max, i), limn_splat(0.0F)));
    }
    limn_trace_closest(traced->tracer, rays, &found);
    LIMN_FOR_LANES (i, rays->count) {
        limn_store(rays->t_max, i, limn_load(t_max, i));
    }
    while (lanes != 0) {
        const int32_t i = take_lowest_lane(&lanes);
        hits->object[i] = found.object[i];
        hits->primitive[i] = found.primitive[i];
        hits->t[i] = found.t[i];
        hits->barycentric[0][i] = found.barycentric[0][i];
        hits->barycentric[1][i] = found.barycentric[1][i];
    }
}

void KERNEL(visibility_find_hits)(const visibility_buffer *buffer, const ray_scene *traced, const int32_t *x,
                                  const int32_t *y, int32_t sample, limn_ray_batch *rays,
                                  limn_hit_batch *hits) {
    const limn_rect area = buffer->area;
    const uint32_t *seen = buffer->seen + (size_t)sample * area.height * area.width;
    uint64_t unknown = 0;
    uint64_t on_triangles = 0;
    uint32_t object = 0;
    *hits = (limn_hit_batch){0};
    for (int32_t i = 0; i < rays->count; i++) {
        const uint32_t number = seen[(size_t)(y[i] - area.y) * area.width + (x[i] - area.x)];
        if (number == MUST_TRACE) {
            unknown |= (uint64_t)1 << i;
        } else if (number != 0) {
            object = object_of(buffer->first_numbers, traced->object_count, number, object);
            hits->object[i] = (int32_t)object;
            hits->primitive[i] = (int32_t)(number - buffer->first_numbers[object]);
            on_triangles |= (uint64_t)1 << i;
        }
    }
    LIMN_FOR_LANES (i, rays->count) {
        const uint32_t lanes = vector_bits(on_triangles, i);
        if (lanes != 0) {
            seen_triangles triangles;
            locate_triangles(traced, hits, i, lanes, &triangles);
            unknown |= (uint64_t)(lanes & ~meet_triangles(&triangles, rays, i, hits)) << i;
        }
    }
    if (unknown != 0) {
        trace_rest(traced, unknown, rays, hits);
    }
}
