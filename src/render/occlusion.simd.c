// Ambient occlusion from the horizon around each pixel, after Jimenez, Wu, Pesce and Jarabo 2016. The pixels
// of each 4 x 4 block share out the directions and distances, and a blur gathers what they found.
//
// Space here is the camera's, with x to the right, y down and z ahead, and occlusion_distance as its unit.
#include "render/depth_maps.h"

#include "base/simd.h"
#include "base/vector.h"
#include "image/image.h"

enum {
    DIRECTIONS = 4, // a pixel, a quarter turn apart
    STEPS = 8,
    BLUR_REACH = 3, // a tent this wide weighs all places of a block alike
};

// A little beyond where rays stop, since steps fall short of the farthest point that is in reach.
static const float REACH = 1.08F;
static const float THICKNESS = 0.7F; // taken for all that is seen, since the depths do not tell

// How pixels map to space.
typedef struct lens {
    float pixel; // its size, at a distance of 1 unless `parallel`
    float middle_x, middle_y;
    float axis_x; // beside the middle, for an eye in stereo
    bool parallel;
} lens;

static lens lens_of(const frame *current) {
    const occlusion_map *map = &current->maps->occlusion;
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    return (lens){(float)(map->pixel_size / (parallel ? current->settings.occlusion_distance : 1)),
                  0.5F * (float)(map->width - 1), 0.5F * (float)(map->height - 1),
                  (float)(map->width / 2.0 - current->camera.skew / map->pixel_size - 0.5), parallel};
}

LIMN_INLINE limn_vf pixel_size_at(const lens *view, limn_vf distance) {
    return view->parallel ? limn_splat(view->pixel) : distance * view->pixel;
}

LIMN_INLINE limn_vf3 point_at(const lens *view, limn_vf x, limn_vf y, limn_vf distance) {
    const limn_vf size = pixel_size_at(view, distance);
    return (limn_vf3){(x - view->axis_x) * size, (y - view->middle_y) * size, distance};
}

LIMN_INLINE limn_vi index_of(const occlusion_map *map, limn_vf x, limn_vf y) {
    return __builtin_convertvector(y, limn_vi) * (int32_t)map->stride + __builtin_convertvector(x, limn_vi);
}

LIMN_INLINE limn_vf load_anywhere(const float *values) {
    limn_vf v;
    memcpy(&v, values, sizeof v);
    return v;
}

// A direction of the world, in this space.
static limn_vec3 in_view(const frame *current, limn_vec3 v) {
    const limn_mat4 *camera = &current->camera.transform;
    return (limn_vec3){limn_vec3_dot(v, mat4_column(camera, 0)), -limn_vec3_dot(v, mat4_column(camera, 1)),
                       -limn_vec3_dot(v, mat4_column(camera, 2))};
}

// The ground has no triangles to draw, so it is met here, wherever nothing else is seen.
static void add_ground(const frame *current, int32_t y, float *distances) {
    const lens view = lens_of(current);
    const limn_vec3 axis = axis_direction(current->settings.up);
    const limn_vf3 up = limn_splat3(in_view(current, axis));
    const float level =
        (float)(limn_vec3_dot(limn_vec3_sub(current->prepared->rest_bounds.min, current->origin), axis) /
                current->settings.occlusion_distance);
    const int32_t width = current->maps->occlusion.width;
    LIMN_FOR_LANES (x, width) {
        const limn_vi column = simd_lane_numbers() + x;
        const limn_vf3 p = point_at(&view, limn_to_float(column), limn_splat((float)y), limn_splat(1.0F));
        const limn_vf rise = view.parallel ? up.z : limn_dot(p, up);
        const limn_vf met = (view.parallel ? level - p.x * up.x - p.y * up.y : limn_splat(level)) / rise;
        const limn_vf seen = limn_load(distances, x);
        const limn_vi shows = (seen == 0.0F) & (rise < -1e-6F) & (met > 0.0F) & (column < width);
        limn_store(distances, x, limn_select(shows, met, seen));
    }
}

void KERNEL(occlusion_find_distances)(const occlusion_job *job, int32_t y) {
    const limn_render_desc *settings = &job->current->settings;
    const limn_image_desc *depths = &job->map->depths->desc;
    const double *z_row = job->projection.m[2];
    const double *w_row = job->projection.m[3];
    float *row = job->map->distances + y * job->map->stride;
    memcpy(row, (const uint8_t *)depths->pixels + y * depths->stride, depths->width * sizeof *row);
    LIMN_FOR_LANES (x, depths->width) {
        const limn_vf depth = limn_load(row, x);
        const limn_vf distance = ((float)z_row[3] - depth * (float)w_row[3]) /
                                 ((float)z_row[2] - depth * (float)w_row[2]) / settings->occlusion_distance;
        limn_store(row, x, limn_select((depth > 0.0F) & (distance > 0.0F), distance, limn_splat(0.0F)));
    }
    if (settings->ground == LIMN_SWITCH_ON && !box_is_empty(job->current->prepared->rest_bounds)) {
        add_ground(job->current, y, row);
    }
}

// The neighbour, `step` floats to either side, that lies on the pixel's own surface: the one from which the
// distance runs on more evenly.
typedef struct neighbour {
    limn_vf side; // -1 or 1
    limn_vf distance;
} neighbour;

LIMN_INLINE neighbour own_neighbour(const float *distances, ptrdiff_t step) {
    const limn_vf own = load_anywhere(distances);
    const limn_vf before = load_anywhere(distances - step);
    const limn_vf after = load_anywhere(distances + step);
    const limn_vf bend_before = limn_abs(2.0F * before - load_anywhere(distances - 2 * step) - own);
    const limn_vf bend_after = limn_abs(2.0F * after - load_anywhere(distances + 2 * step) - own);
    const limn_vi backwards = (bend_before < bend_after) & (before > 0.0F);
    const limn_vf chosen = limn_select(backwards, before, after);
    return (neighbour){limn_select(backwards, limn_splat(-1.0F), limn_splat(1.0F)),
                       limn_select(chosen > 0.0F, chosen, own)};
}

typedef struct seen_points {
    limn_vf x, y, pixel_size;
    limn_vf3 position, normal, to_eye;
} seen_points;

LIMN_INLINE seen_points look_at(const occlusion_map *map, const lens *view, int32_t x, int32_t y) {
    const float *distances = map->distances + y * map->stride + x;
    seen_points seen = {.x = limn_to_float(simd_lane_numbers() + x), .y = limn_splat((float)y)};
    seen.position = point_at(view, seen.x, seen.y, limn_load(distances, 0));
    seen.pixel_size = pixel_size_at(view, seen.position.z);
    seen.to_eye =
        view->parallel ? limn_splat3((limn_vec3){0, 0, -1}) : limn_normalize(limn_negate3(seen.position));
    const neighbour beside = own_neighbour(distances, 1);
    const neighbour below = own_neighbour(distances, map->stride);
    const limn_vf3 across =
        limn_sub3(point_at(view, seen.x + beside.side, seen.y, beside.distance), seen.position);
    const limn_vf3 down =
        limn_sub3(point_at(view, seen.x, seen.y + below.side, below.distance), seen.position);
    seen.normal = limn_normalize(limn_cross(limn_scale3(down, below.side / seen.pixel_size),
                                            limn_scale3(across, beside.side / seen.pixel_size)));
    return seen;
}

// Part of a slice of space through the eye, by the cosines of the angles from the direction to the eye.
typedef struct arc {
    limn_vf upper, lower; // empty unless upper > lower
} arc;

// Widens an arc by a rod that runs from `offset` away from the eye, as far as that is within reach.
LIMN_INLINE arc arc_including(arc blocked, limn_vf3 offset, limn_vf3 to_eye, limn_vi counts) {
    const limn_vf nearer = limn_dot(offset, to_eye);
    const limn_vf aside = limn_max(limn_dot(offset, offset) - nearer * nearer, limn_splat(0.0F)); // squared
    const limn_vf chord = limn_sqrt(limn_max(REACH * REACH - aside, limn_splat(0.0F)));
    const limn_vf front = limn_min(nearer, chord);
    const limn_vf back = limn_max(nearer - THICKNESS, -chord);
    counts &= front > back;
    return (arc){
        limn_select(counts, limn_max(front / limn_sqrt(front * front + aside), blocked.upper), blocked.upper),
        limn_select(counts, limn_min(back / limn_sqrt(back * back + aside), blocked.lower), blocked.lower)};
}

// What stands above the points along a line of the picture. Steps grow as they go, and the first is `start`
// (0 to 1) of a whole one.
LIMN_INLINE arc find_blockers(const occlusion_map *map, const lens *view, const seen_points *from,
                              limn_vf2 line, limn_vf start) {
    const limn_vf last_x = limn_splat(2 * view->middle_x);
    const limn_vf last_y = limn_splat(2 * view->middle_y);
    const limn_vf zero = limn_splat(0.0F);
    arc blocked = {limn_splat(-1.0F), limn_splat(1.0F)};
    for (int32_t step = 0; step < STEPS; step++) {
        const limn_vf share = (start + (float)step) * (1.0F / STEPS);
        const limn_vf along = share * (0.25F + 0.75F * share);
        const limn_vf x = limn_floor(limn_min(limn_max(from->x + 0.5F + line.x * along, zero), last_x));
        const limn_vf y = limn_floor(limn_min(limn_max(from->y + 0.5F + line.y * along, zero), last_y));
        const limn_vf distance = simd_gather(map->distances, index_of(map, x, y));
        const limn_vf3 offset = limn_sub3(point_at(view, x, y, distance), from->position);
        // Rounding must not raise a flat floor.
        const limn_vf height = limn_dot(offset, from->normal) - 0.1F * from->pixel_size;
        const limn_vi above =
            (distance > 0.0F) & (height > 0.0F) & (height * height > 1e-3F * limn_dot(offset, offset));
        if (limn_any(above)) {
            blocked = arc_including(blocked, offset, from->to_eye, above);
        }
    }
    return blocked;
}

// The light, weighted by the cosine, that comes from within a slice of space between the eye and some angle
// from it. `normal` is the normal's part in the slice: towards the eye, and at right angles to that.
LIMN_INLINE limn_vf light_up_to(limn_vf2 normal, limn_vf cosine) {
    const limn_vf sine = limn_sqrt(limn_saturate(1.0F - cosine * cosine));
    return normal.x * sine * sine + normal.y * (limn_acos(cosine) - sine * cosine);
}

// `heading` is the first direction in the picture, and `start` as for find_blockers.
LIMN_INLINE limn_vf hidden_share(const occlusion_map *map, const lens *view, const seen_points *from,
                                 limn_vf2 heading, limn_vf start) {
    const limn_vf pixels =
        limn_min(REACH / from->pixel_size, limn_splat(2 * (view->middle_x + view->middle_y)));
    limn_vf lost = limn_splat(0.0F);
    for (int32_t i = 0; i < DIRECTIONS; i++) {
        heading = (limn_vf2){-heading.y, heading.x};
        const limn_vf own_start = limn_fract(start + (float)(i * 3 % DIRECTIONS) / DIRECTIONS);
        const arc blocked = find_blockers(map, view, from, limn_scale2(heading, pixels), own_start);
        if (!limn_any(blocked.upper > blocked.lower)) {
            continue;
        }
        const limn_vf3 flat = {heading.x, heading.y, limn_splat(0.0F)};
        const limn_vf3 sideways =
            limn_normalize(limn_add_scaled3(flat, from->to_eye, -limn_dot(flat, from->to_eye)));
        const limn_vf2 normal = {limn_dot(from->normal, from->to_eye), limn_dot(from->normal, sideways)};
        const limn_vf surface = limn_clamp(-normal.y / limn_length2(normal), -1, 1);
        const limn_vf lower = limn_max(blocked.lower, surface);
        const limn_vf between = light_up_to(normal, lower) - light_up_to(normal, blocked.upper);
        lost += limn_select((blocked.upper > lower) & (between > 0.0F), between, limn_splat(0.0F));
    }
    return lost * (1.0F / DIRECTIONS);
}

// A tent over the neighbours, `step` floats apart, that lie on the pixel's own surface.
LIMN_INLINE limn_vf blur(const lens *view, const float *values, const float *distances, ptrdiff_t step) {
    const limn_vf own = load_anywhere(distances);
    const neighbour next = own_neighbour(distances, step);
    const limn_vf slope = (next.distance - own) * next.side;
    const limn_vf leeway = 0.5F * pixel_size_at(view, own) + 0.25F * limn_abs(slope);
    limn_vf total = limn_splat(BLUR_REACH + 1);
    limn_vf sum = load_anywhere(values) * total;
    UNROLLED
    for (int32_t i = -BLUR_REACH; i <= BLUR_REACH; i++) {
        const float apart = (float)MAX(i, -i);
        const limn_vf other = load_anywhere(distances + i * step);
        const limn_vi joined = (other > 0.0F) & (limn_abs(other - own - slope * (float)i) < leeway * apart);
        const limn_vf weight = limn_select(joined, limn_splat(BLUR_REACH + 1 - apart), limn_splat(0.0F));
        sum += load_anywhere(values + i * step) * weight;
        total += weight;
    }
    return sum / total;
}

// Also blurs along the row, which needs no other.
void KERNEL(occlusion_search_horizons)(const occlusion_job *job, int32_t y) {
    // Bayer's order, and another that does not go with it.
    static const limn_ints turns = {0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    static const limn_ints starts = {0, 7, 13, 10, 9, 14, 4, 3, 6, 1, 11, 12, 15, 8, 2, 5};
    const occlusion_map *map = job->map;
    const lens view = lens_of(job->current);
    const limn_vi place = (simd_lane_numbers() & 3) + y % 4 * 4;
    const limn_vf angle = limn_to_float(simd_lookup16(turns, place)) * (float)(LIMN_PI / 32);
    const limn_vf2 heading = {limn_cos(angle), limn_sin(angle)};
    const limn_vf start = (limn_to_float(simd_lookup16(starts, place)) + 0.5F) * (1.0F / 16);
    const ptrdiff_t row = y * map->stride;
    const int32_t end = map->area.x + map->area.width;
    for (int32_t x = map->area.x; x < end; x += LIMN_LANES) {
        const limn_vi shown = limn_load(map->distances + row, x) > 0.0F;
        limn_vf hidden = limn_splat(0.0F);
        if (limn_any(shown)) {
            const seen_points seen = look_at(map, &view, x, y);
            hidden = limn_select(shown, hidden_share(map, &view, &seen, heading, start), hidden);
        }
        limn_store(map->hidden + row, x, limn_select(hidden < 16.0F, hidden, limn_splat(0.0F)));
    }
    for (int32_t x = map->area.x; x < end; x += LIMN_LANES) {
        limn_store(map->scratch + row, x, blur(&view, map->hidden + row + x, map->distances + row + x, 1));
    }
}

void KERNEL(occlusion_blur_down)(const occlusion_job *job, int32_t y) {
    const occlusion_map *map = job->map;
    const lens view = lens_of(job->current);
    const ptrdiff_t row = y * map->stride;
    for (int32_t x = map->area.x; x < map->area.x + map->area.width; x += LIMN_LANES) {
        const limn_vf blurred = blur(&view, map->scratch + row + x, map->distances + row + x, map->stride);
        limn_store(map->hidden + row, x, limn_saturate(blurred));
    }
}

// A point of a surface that is being shaded, and the pixel that it lies in.
typedef struct fragment {
    limn_vf3 position, normal;
    limn_vf x, y;
    limn_vi index;
} fragment;

// How far what a nearby pixel shows is from the fragment's plane, and for a small part from its depth.
LIMN_INLINE limn_vf gap_to(const occlusion_map *map, const lens *view, const fragment *at, int32_t right,
                           int32_t down) {
    const limn_vf distance = simd_gather(map->distances, at->index + (down * (int32_t)map->stride + right));
    const limn_vf3 offset =
        limn_sub3(point_at(view, at->x + (float)right, at->y + (float)down, distance), at->position);
    return limn_abs(limn_dot(offset, at->normal)) + 0.05F * limn_abs(offset.z);
}

// The map holds one surface a pixel. A fragment on the edge of another takes the value of the neighbour that
// fits it best, and one that is far from all of them is left open.
LIMN_INLINE limn_vf hidden_at(const occlusion_map *map, const lens *view, const fragment *at) {
    const limn_vf pixel_size = pixel_size_at(view, at->position.z);
    limn_vf least = gap_to(map, view, at, 0, 0);
    const limn_vi astray = least > 0.05F * pixel_size;
    limn_vi best = at->index;
    for (int32_t i = 0; i < 9 && limn_any(astray); i++) {
        const int32_t right = i % 3 - 1;
        const int32_t down = i / 3 - 1;
        const limn_vf gap = gap_to(map, view, at, right, down);
        best =
            limn_select_int(astray & (gap < least), at->index + (down * (int32_t)map->stride + right), best);
        least = limn_select(astray & (gap < least), gap, least);
    }
    return limn_select(least < 8.0F * pixel_size, simd_gather(map->hidden, best), limn_splat(0.0F));
}

void KERNEL(apply_occlusion_map)(const frame *current, shading_points *points) {
    const occlusion_map *map = &current->maps->occlusion;
    const lens view = lens_of(current);
    const limn_mat4 turn =
        limn_mat4_multiply(limn_mat4_scaling(limn_vec3_scale((limn_vec3){1, -1, -1},
                                                             1.0 / current->settings.occlusion_distance)),
                           camera_from_world(&current->camera, current->origin));
    LIMN_FOR_LANES (i, points->surface->count) {
        const limn_vf3 p = limn_transform_direction(&turn, limn_load3(points->surface->position, i));
        const limn_vf size = pixel_size_at(&view, p.z);
        const limn_vf x = p.x / size + (view.axis_x + 0.5F);
        const limn_vf y = p.y / size + (view.middle_y + 0.5F);
        const limn_vi inside = (x >= 0.0F) & (x < (float)map->width) & (y >= 0.0F) & (y < (float)map->height);
        fragment at = {
            p, limn_normalize(limn_transform_direction(&turn, limn_load3(points->surface->normal, i))),
            .x = limn_floor(limn_select(inside, x, limn_splat(0.0F))),
            .y = limn_floor(limn_select(inside, y, limn_splat(0.0F)))};
        at.index = index_of(map, at.x, at.y);
        const limn_vf hidden = limn_select(inside, hidden_at(map, &view, &at), limn_splat(0.0F));
        limn_store(points->occlusion, i, limn_load(points->occlusion, i) * (1.0F - hidden));
    }
}
