// Reads the shadow maps, with percentage-closer filtering (Reeves, Salesin and Cook 1987).
#include "render/depth_maps.h"

#include "base/simd.h"
#include "base/vector.h"

// In texels. With the slope bias that the maps are drawn with, it keeps a curved surface clear of itself.
static const float NORMAL_OFFSET = 0.5F;
static const float FILTER_REACH = 2.5F; // texels, with some to spare
static const float LEAST_ROOM = 5;      // texels from a point to the sides of a map that holds it

// The pieces of surface that some pixels show.
typedef struct receivers {
    limn_vf3 position, normal;
    limn_vf3 across, down; // to the next pixel
    limn_vf least_offset;
    int32_t samples; // a pixel
} receivers;

// In a map, x and y are texels from the top left corner and z is depth.
typedef struct map_point {
    limn_vf3 at;
    limn_vf room;   // to the nearest side
    limn_vf3 clip;  // divided by w
    limn_vf scale;  // 1 / w
    limn_vi inside; // otherwise x and y are some safe place
} map_point;

LIMN_INLINE map_point project(const shadow_map *map, const receivers *lit) {
    const limn_vf w = limn_row_dot(map->from_origin.m[3], lit->position) + (float)map->from_origin.m[3][3];
    const limn_vf offset = limn_max(w * ((float)map->texel_size * NORMAL_OFFSET), lit->least_offset);
    const limn_vf4 clip =
        limn_transform_point(&map->from_origin, limn_add_scaled3(lit->position, lit->normal, offset));
    map_point point = {.scale = 1.0F / clip.w};
    point.clip = limn_scale3(limn_xyz(clip), point.scale);
    const float half_width = 0.5F * (float)map->width;
    const float half_height = 0.5F * (float)map->height;
    const limn_vf room_x = (1.0F - limn_abs(point.clip.x)) * half_width;
    const limn_vf room_y = (1.0F - limn_abs(point.clip.y)) * half_height;
    point.room = limn_min(room_x, room_y);
    point.inside = (clip.w > 0.0F) & (room_x >= LEAST_ROOM) & (room_y >= LEAST_ROOM);
    const limn_vf3 at = {(1.0F + point.clip.x) * half_width, (1.0F - point.clip.y) * half_height,
                         point.clip.z};
    point.at = limn_select3(point.inside, at, limn_splat3((limn_vec3){LEAST_ROOM, LEAST_ROOM, 1}));
    return point;
}

// What a small step in the world comes to in the map. A plane stays a plane there, so the depth that steps
// along it arrive at is the receiver's own.
LIMN_INLINE limn_vf3 project_step(const shadow_map *map, const map_point *from, limn_vf3 step) {
    const limn_vf3 moved = limn_add_scaled3(limn_transform_direction(&map->from_origin, step), from->clip,
                                            -limn_row_dot(map->from_origin.m[3], step));
    const limn_vec3 to_texels = {0.5 * map->width, -0.5 * map->height, 1};
    return limn_mul3(limn_scale3(moved, from->scale), limn_splat3(to_texels));
}

// How the depth of the receiver's plane changes from one texel to the next (Isidoro 2006).
LIMN_INLINE limn_vf2 depth_slope(const shadow_map *map, const receivers *lit) {
    const limn_vf4 plane =
        limn_transform4(&map->for_planes, limn_make4(lit->normal, -limn_dot(lit->normal, lit->position)));
    const limn_vf scale = 2.0F / plane.z;
    return (limn_vf2){plane.x * scale * (-1 / (float)map->width), plane.y * scale * (1 / (float)map->height)};
}

// Taps follow the plane only towards the light. So a normal that is a little off casts no shadow on itself.
LIMN_INLINE limn_vf rise(limn_vf slope, limn_vf texels) {
    return limn_max(slope * texels, limn_splat(0.0F));
}

LIMN_INLINE limn_vf blocked(limn_vf stored, limn_vf depth, limn_vf weight) {
    return limn_select(stored > depth, weight, limn_splat(0.0F));
}

// A plane runs on behind the map's far side, where it is still no farther than nothing.
LIMN_INLINE limn_vf receiver_depth(limn_vf3 at) {
    return limn_max(at.z, limn_splat(0.0F));
}

// The share of a tent, four texels wide, that holds something nearer. Each of its rows is a single load.
LIMN_INLINE limn_vf filter_tent(const shadow_map *map, limn_vf3 at, limn_vf2 slope) {
    const limn_vi left = __builtin_convertvector(at.x - 1.5F, limn_vi);
    const limn_vi top = __builtin_convertvector(at.y - 1.5F, limn_vi);
    // In steps of 1/256, so that the weights add up to exactly 1.
    const limn_vf x = limn_floor((at.x - 1.5F - limn_to_float(left)) * 256.0F) * (1.0F / 256);
    const limn_vf y = limn_floor((at.y - 1.5F - limn_to_float(top)) * 256.0F) * (1.0F / 256);
    const limn_vf down[] = {1.0F - y, 2.0F - y, 1.0F + y, y};
    const limn_vf4 rises = {rise(slope.x, -1.0F - x), rise(slope.x, -x), rise(slope.x, 1.0F - x),
                            rise(slope.x, 2.0F - x)};
    lane_ints first;
    simd_spill(&first, top * map->width + left);
    limn_vf sum = limn_splat(0.0F);
    UNROLLED
    for (ptrdiff_t row = 0; row < 4; row++) {
        const limn_vf4 stored = simd_gather_quads(map->depths + row * map->width, first.at, sizeof(float));
        const limn_vf depth = receiver_depth(at) + rise(slope.y, (float)(row - 1) - y);
        sum += down[row] *
               (blocked(stored.x, depth + rises.x, 1.0F - x) + blocked(stored.y, depth + rises.y, 2.0F - x) +
                blocked(stored.z, depth + rises.z, 1.0F + x) + blocked(stored.w, depth + rises.w, x));
    }
    return sum * (1.0F / 16);
}

LIMN_INLINE limn_vf filter_nearest(const shadow_map *map, limn_vf3 at) {
    const limn_vi index =
        __builtin_convertvector(at.y, limn_vi) * map->width + __builtin_convertvector(at.x, limn_vi);
    return blocked(simd_gather(map->depths, index), receiver_depth(at), limn_splat(1.0F));
}

LIMN_INLINE limn_vf3 stepped(limn_vf3 at, limn_vf3 across, limn_vf3 down, float x, float y) {
    return limn_add_scaled3(limn_add_scaled3(at, across, limn_splat(x)), down, limn_splat(y));
}

// A pixel of a floor seen at a slant is many texels long, so that one tent would leave the edge of a shadow
// jagged. Where the pixel's middle and corners do not agree, each of its samples gets a tent of its own.
LIMN_INLINE limn_vf filter_pixel(const shadow_map *map, const receivers *lit, const map_point *point,
                                 limn_vi wanted) {
    const limn_vf2 slope = depth_slope(map, lit);
    const limn_vf middle = filter_tent(map, point->at, slope);
    if (lit->samples == 1) {
        return middle;
    }
    limn_vf3 across = project_step(map, point, lit->across);
    limn_vf3 down = project_step(map, point, lit->down);
    const limn_vf wide = limn_abs(across.x) + limn_abs(down.x);
    const limn_vf high = limn_abs(across.y) + limn_abs(down.y);
    const limn_vf reach = 0.5F * limn_max(wide, high);
    wanted &= (reach > 0.75F) & (wide + high < 1e9F); // a smaller pixel lies well within the tent
    if (!limn_any(wanted)) {
        return middle;
    }
    const limn_vf fitting = limn_min((point->room - FILTER_REACH) / reach, limn_splat(1.0F));
    across = limn_select3(wanted, limn_scale3(across, fitting), limn_splat3((limn_vec3){0}));
    down = limn_select3(wanted, limn_scale3(down, fitting), limn_splat3((limn_vec3){0}));
    limn_vi on_edge = limn_splat_int(0);
    for (int32_t corner = 0; corner < 4; corner++) {
        const limn_vf3 at =
            stepped(point->at, across, down, corner & 1 ? 0.5F : -0.5F, corner & 2 ? 0.5F : -0.5F);
        on_edge |= wanted & (filter_nearest(map, at) != middle);
    }
    if (!limn_any(on_edge)) {
        return middle;
    }
    limn_vf sum = limn_splat(0.0F);
    for (int32_t sample = 0; sample < lit->samples; sample++) {
        const sample_offset offset = sample_offset_of(lit->samples, sample);
        sum += filter_tent(map, stepped(point->at, across, down, (float)offset.x / 16, (float)offset.y / 16),
                           slope);
    }
    return limn_select(on_edge, sum / (float)lit->samples, middle);
}

// Follows the next pixels' lines of sight to the plane of each point. The frame's origin is the eye.
LIMN_INLINE void find_footprints(const frame *current, receivers *lit) {
    const limn_mat4 *camera = &current->camera.transform;
    const limn_vf3 forwards = limn_negate3(limn_splat3(mat4_column(camera, 2)));
    const bool parallel = current->camera.desc.projection == LIMN_ORTHOGRAPHIC;
    const limn_vf distance = parallel ? limn_splat(1.0F) : limn_dot(lit->position, forwards);
    const limn_vf3 sight = parallel ? forwards : limn_scale3(lit->position, 1.0F / distance);
    const limn_vf size = distance * (float)current->pixel_size;
    const limn_vf facing = limn_dot(lit->normal, sight);
    // Limited at an outline, where a curved surface soon leaves its plane.
    const limn_vf stretch = -facing / limn_max(facing * facing, limn_splat(0.005F));
    const limn_vf3 right = limn_scale3(limn_splat3(mat4_column(camera, 0)), size);
    const limn_vf3 down = limn_scale3(limn_splat3(mat4_column(camera, 1)), -size);
    lit->across = limn_add_scaled3(right, sight, limn_dot(lit->normal, right) * stretch);
    lit->down = limn_add_scaled3(down, sight, limn_dot(lit->normal, down) * stretch);
    lit->least_offset = 0.25F * size; // a smoothed normal is not quite that of its triangle
}

// The first map that holds a point decides, which picks a cascade and a cube's face alike. Towards its sides
// a cascade leaves more and more to the next. `undecided` is 1 for the points that matter, else 0.
LIMN_INLINE limn_vf shadowed_share(const shadow_map *map, const shadow_map *end, const receivers *lit,
                                   limn_vf undecided) {
    limn_vf shadowed = limn_splat(0.0F);
    for (; map < end && limn_any(undecided > 0.0F); map++) {
        const map_point point = project(map, lit);
        const limn_vi wanted = point.inside & (undecided > 0.0F);
        if (limn_any(wanted)) {
            const limn_vf held = map->fade > 0 ? limn_saturate((point.room - LEAST_ROOM) / (float)map->fade)
                                               : limn_splat(1.0F);
            const limn_vf share = limn_select(wanted, undecided * held, limn_splat(0.0F));
            shadowed += share * filter_pixel(map, lit, &point, wanted);
            undecided -= share;
        }
    }
    return limn_saturate(shadowed);
}

void KERNEL(apply_shadow_maps)(const frame *current, size_t light, const surface_batch *surface,
                               light_sample *sample) {
    const shadow_maps *maps = &current->maps->shadows;
    size_t first = 0;
    size_t end = 0;
    for (; end < maps->list.count && maps->list.items[end].light <= light; end++) {
        first += maps->list.items[end].light < light;
    }
    for (int32_t i = 0; first < end && i < surface->count; i += LIMN_LANES) {
        const limn_vf3 color = limn_load3(sample->color, i);
        const limn_vi reached =
            (color.x + color.y + color.z != 0.0F) & (simd_lane_numbers() < surface->count - i);
        if (!limn_any(reached)) {
            continue;
        }
        const limn_vf3 normal = limn_normalize(limn_load3(surface->normal, i));
        const limn_vf3 to_light = limn_load3(sample->direction, i);
        const limn_vi turned_away = limn_dot(normal, to_light) < 0.0F;
        receivers lit = {.position = limn_load3(surface->position, i),
                         .normal = limn_select3(turned_away, limn_negate3(normal), normal),
                         .samples = raster_samples(&current->settings)};
        if (lit.samples > 1) {
            find_footprints(current, &lit);
        }
        const limn_vf shadowed = shadowed_share(maps->list.items + first, maps->list.items + end, &lit,
                                                limn_select(reached, limn_splat(1.0F), limn_splat(0.0F)));
        limn_store3(sample->color, i, limn_scale3(color, 1.0F - shadowed));
    }
}
