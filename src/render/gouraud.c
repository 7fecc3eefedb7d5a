#include "render/gouraud.h"

#include "base/vector.h"

#include <string.h>

static limn_vec3 load_lane(const limn_floats *rows, int32_t i) {
    return (limn_vec3){rows[0][i], rows[1][i], rows[2][i]};
}

static void store_lane(limn_floats *rows, int32_t i, limn_vec3 v) {
    rows[0][i] = (float)v.x;
    rows[1][i] = (float)v.y;
    rows[2][i] = (float)v.z;
}

// Fills a whole batch, in the mesh's own space. The spare lanes are copies of the first.
static void gather(const placed_triangle *triangles, int32_t count, int32_t corner, mesh_attribute attribute,
                   limn_floats *rows) {
    for (int32_t i = 0; i < LIMN_BATCH; i++) {
        const placed_triangle *triangle = &triangles[i < count ? i : 0];
        const float *values = triangle->placed->geometry->attributes[attribute];
        store_lane(rows, i, limn_vec3_load(values + (size_t)triangle->vertices[corner] * 3));
    }
}

// The viewer is taken to be as far back along the ray as the camera is from the point. For an eye ray that
// is exact.
static limn_vec3 towards_viewer(const frame *current, const surface_batch *surface, int32_t i,
                                limn_vec3 from) {
    const limn_vec3 back = load_lane(surface->to_viewer, i);
    if (current->camera.desc.projection == LIMN_ORTHOGRAPHIC) {
        return back;
    }
    const limn_vec3 point = load_lane(surface->position, i);
    const limn_vec3 eye = limn_vec3_sub(mat4_column(&current->camera.transform, 3), current->origin);
    const limn_vec3 viewer =
        limn_vec3_add(point, limn_vec3_scale(back, limn_vec3_length(limn_vec3_sub(eye, point))));
    return limn_vec3_normalize(limn_vec3_sub(viewer, from));
}

static void place_corner(const frame *current, const placed_triangle *triangles, const surface_batch *surface,
                         int32_t corner, triangle_corners *out) {
    const instance *first = triangles[0].placed;
    const bool smooth = first->geometry->attributes[MESH_NORMAL] != NULL && !first->material->desc.flat;
    limn_floats positions[4] = {0};
    limn_floats normals[4] = {0};
    gather(triangles, surface->count, corner, MESH_POSITION, positions);
    if (smooth) {
        gather(triangles, surface->count, corner, MESH_NORMAL, normals);
    }
    const limn_scene_shaders *own = &current->settings.shaders;
    if (own->deform != NULL && current->settings.engine == LIMN_ENGINE_RASTER) {
        own->deform(own->uniforms, LIMN_BATCH, positions, smooth ? normals : NULL);
    }
    limn_mat4 for_normals = {0};
    for (int32_t i = 0; i < surface->count; i++) {
        const limn_mat4 *world = &triangles[i].placed->node->world;
        if (i == 0 || triangles[i].placed != triangles[i - 1].placed) {
            for_normals = limn_mat4_for_normals(world);
        }
        const limn_vec3 position =
            limn_vec3_sub(limn_mat4_point(world, load_lane(positions, i)), current->origin);
        const limn_vec3 normal =
            limn_vec3_normalize(smooth ? limn_mat4_direction(&for_normals, load_lane(normals, i))
                                       : load_lane(surface->normal, i));
        store_lane(out->position[corner], i, position);
        store_lane(out->to_viewer[corner], i, towards_viewer(current, surface, i, position));
        store_lane(out->points[corner].normal, i,
                   limn_vec3_scale(normal, surface->front_facing[i] != 0 ? 1 : -1));
    }
}

// A corner weighs as much as the area between the point and the other two.
static void weigh_corners(const surface_batch *surface, triangle_corners *out) {
    for (int32_t i = 0; i < surface->count; i++) {
        limn_vec3 spokes[3];
        double areas[3];
        for (int32_t k = 0; k < 3; k++) {
            spokes[k] = limn_vec3_sub(load_lane(out->position[k], i), load_lane(surface->position, i));
        }
        for (int32_t k = 0; k < 3; k++) {
            areas[k] = limn_vec3_length(limn_vec3_cross(spokes[(k + 1) % 3], spokes[(k + 2) % 3]));
        }
        const double whole = areas[0] + areas[1] + areas[2];
        for (int32_t k = 0; k < 3; k++) {
            out->weights[k][i] = (float)(whole > 0 ? areas[k] / whole : 1.0 / 3);
        }
    }
}

void gouraud_find_corners(const frame *current, const placed_triangle *triangles, shading_points *points,
                          triangle_corners *corners) {
    const surface_batch *surface = points->surface;
    memset(corners, 0, sizeof *corners); // for the spare lanes
    for (int32_t corner = 0; corner < 3; corner++) {
        shading_points *there = &corners->points[corner];
        corners->surfaces[corner] = (surface_batch){.count = surface->count,
                                                    .position = corners->position[corner],
                                                    .to_viewer = corners->to_viewer[corner]};
        *there = *points;
        there->surface = &corners->surfaces[corner];
        place_corner(current, triangles, surface, corner, corners);
        memcpy(there->coat_normal, there->normal, sizeof there->normal);
    }
    weigh_corners(surface, corners);
    points->corners = corners;
}
