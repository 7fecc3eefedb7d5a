// Generated meshes, each seen by a camera at the origin that looks down -Z.
#ifndef SUPPORT_WORKLOADS_H
#define SUPPORT_WORKLOADS_H

#include <limn/limn.h>

enum {
    FRAME_WIDTH = 1920,
    FRAME_HEIGHT = 1080,
};

#define CAMERA_FOV (50 * LIMN_PI / 180)
#define CAMERA_NEAR 0.5

typedef enum workload_kind {
    WORKLOAD_FILL,     // four triangles that fill the screen
    WORKLOAD_OVERDRAW, // 41 thousand, in spheres that hide one another, in no order of depth
    WORKLOAD_TINY,     // a million, about two pixels each
    WORKLOAD_KINDS
} workload_kind;

typedef struct workload {
    const char *name;
    uint32_t vertex_count, triangle_count;
    float *positions, *uvs;
    uint32_t *indices;
} workload;

typedef struct surface_point {
    limn_vec3 position;
    double u, v;
} surface_point;

// The point of one of a workload's surfaces at (s, t), both from 0 to 1.
typedef surface_point surface_function(int32_t surface, double s, double t);

// Each surface becomes a grid of quads, and each quad two triangles.
workload workload_grids(const char *name, surface_function *shape, int32_t surfaces, int32_t columns,
                        int32_t rows);
workload workload_make(workload_kind kind);
// WORKLOAD_TINY's surface, in another number of quads.
workload workload_sheet(int32_t columns, int32_t rows);
void workload_free(workload *work);
limn_mesh_desc workload_mesh(const workload *work);

// 1024 x 1024 sRGB, with detail at several scales.
limn_image *workload_texture(limn_context *context);

// The mesh, unlit with that texture, and the camera.
limn_scene *workload_scene(limn_context *context, const workload *work);

#endif
