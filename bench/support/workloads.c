#include "support/workloads.h"

#include "support/measure.h"

#include <math.h>
#include <stdlib.h>

// A floor and a ceiling that meet in the distance, so that every mip level up to the third is in use.
static surface_point wedge(int32_t surface, double s, double t) {
    const double side = surface == 0 ? -1 : 1;
    return (surface_point){{(s - 0.5) * 8, side * (1 - t), -1.5 - 2.5 * t}, s * 3, t * 1.5};
}

static double scatter(int32_t n, double step) {
    return fmod(0.5 + n * step, 1);
}

static surface_point spheres(int32_t surface, double s, double t) {
    const double depth = 6 + 6 * scatter(surface, 0.54970048);
    const limn_vec3 centre = {(scatter(surface, 0.81917251) - 0.5) * 1.5 * depth,
                              (scatter(surface, 0.67104361) - 0.5) * 0.8 * depth, -depth};
    const double ring = sin(t * LIMN_PI);
    const limn_vec3 outwards = {ring * cos(s * 2 * LIMN_PI), cos(t * LIMN_PI), ring * sin(s * 2 * LIMN_PI)};
    return (surface_point){limn_vec3_add(centre, limn_vec3_scale(outwards, 1.6)), s * 2, t};
}

static surface_point rippled_sheet(int32_t surface, double s, double t) {
    (void)surface;
    const double ripple = 0.08 * sin(s * 40) * cos(t * 25);
    return (surface_point){{(s - 0.5) * 6.6, (t - 0.5) * 3.7, ripple - 4}, s * 3, t * 1.7};
}

workload workload_grids(const char *name, surface_function *shape, int32_t surfaces, int32_t columns,
                        int32_t rows) {
    const size_t vertices = (size_t)surfaces * (columns + 1) * (rows + 1);
    workload work = {
        .name = name,
        .positions = allocate(vertices, 3 * sizeof(float)),
        .uvs = allocate(vertices, 2 * sizeof(float)),
        .indices = allocate((size_t)surfaces * columns * rows, 6 * sizeof(uint32_t)),
    };
    for (size_t i = 0; i < vertices; i++) {
        const int32_t column = (int32_t)(i % (columns + 1));
        const int32_t row = (int32_t)(i / (columns + 1) % (rows + 1));
        const int32_t surface = (int32_t)(i / (columns + 1) / (rows + 1));
        const surface_point point = shape(surface, (double)column / columns, (double)row / rows);
        work.positions[i * 3] = (float)point.position.x;
        work.positions[i * 3 + 1] = (float)point.position.y;
        work.positions[i * 3 + 2] = (float)point.position.z;
        work.uvs[i * 2] = (float)point.u;
        work.uvs[i * 2 + 1] = (float)point.v;
        if (column < columns && row < rows) {
            const uint32_t corners[6] = {0, 1, columns + 2, 0, columns + 2, columns + 1};
            for (int32_t corner = 0; corner < 6; corner++) {
                work.indices[work.triangle_count * 3 + corner] = (uint32_t)i + corners[corner];
            }
            work.triangle_count += 2;
        }
    }
    work.vertex_count = (uint32_t)vertices;
    return work;
}

workload workload_sheet(int32_t columns, int32_t rows) {
    return workload_grids("tiny", rippled_sheet, 1, columns, rows);
}

workload workload_make(workload_kind kind) {
    switch (kind) {
    case WORKLOAD_FILL:
        return workload_grids("fill", wedge, 2, 1, 1);
    case WORKLOAD_OVERDRAW:
        return workload_grids("overdraw", spheres, 40, 32, 16);
    default:
        return workload_sheet(1000, 500);
    }
}

void workload_free(workload *work) {
    free(work->positions);
    free(work->uvs);
    free(work->indices);
}

limn_mesh_desc workload_mesh(const workload *work) {
    return (limn_mesh_desc){.vertex_count = work->vertex_count,
                            .triangle_count = work->triangle_count,
                            .indices = work->indices,
                            .positions = work->positions,
                            .uvs = {work->uvs}};
}

limn_image *workload_texture(limn_context *context) {
    const int32_t size = 1024;
    limn_image *image = make_image(context, size, size);
    uint8_t *texel = limn_image_describe(image)->pixels;
    for (int32_t y = 0; y < size; y++) {
        for (int32_t x = 0; x < size; x++, texel += 4) {
            const double u = 2 * LIMN_PI * x / size;
            const double v = 2 * LIMN_PI * y / size;
            const double shade = ((x / 64 + y / 64) % 2 == 0 ? 0.9 : 0.55) + 0.08 * sin(u * 96) * sin(v * 96);
            texel[0] = (uint8_t)(shade * (190 + 60 * sin(u)));
            texel[1] = (uint8_t)(shade * (170 + 60 * sin(v * 2)));
            texel[2] = (uint8_t)(shade * (150 + 60 * cos(u + v)));
            texel[3] = UINT8_MAX;
        }
    }
    return image;
}

limn_scene *workload_scene(limn_context *context, const workload *work) {
    limn_error error = {0};
    limn_scene *scene = limn_scene_create(context, &error);
    require(scene != NULL, error.message);
    limn_material material = limn_material_default(LIMN_UNLIT);
    material.maps[LIMN_MAP_COLOR].image = limn_scene_add_image(scene, workload_texture(context), &error);
    const limn_mesh_desc mesh = workload_mesh(work);
    const limn_camera_desc camera = {.fov = CAMERA_FOV, .near = CAMERA_NEAR};
    const limn_node_desc node = {.mesh = limn_scene_add_mesh(scene, &mesh, &error),
                                 .material = limn_scene_add_material(scene, &material, &error),
                                 .camera = limn_scene_add_camera(scene, &camera, &error)};
    require(limn_scene_add_node(scene, &node, &error) != 0 && error.status == LIMN_OK, error.message);
    return scene;
}
