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

workload workload_make(workload_kind kind);
void workload_free(workload *work);

// 1024 x 1024 sRGB, with detail at several scales.
limn_image *workload_texture(limn_context *context);

// The mesh, unlit with that texture, and the camera.
limn_scene *workload_scene(limn_context *context, const workload *work);

#endif
