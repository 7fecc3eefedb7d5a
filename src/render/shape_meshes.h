// The triangles that stand in for shapes in one rasterized frame: as many as their size on screen calls for.
#ifndef RENDER_SHAPE_MESHES_H
#define RENDER_SHAPE_MESHES_H

#include "render/frame.h"

enum {
    SHAPE_CACHE_SIZE = 256
};

typedef struct cached_shape {
    limn_shape shape;
    int32_t segments;
    mesh geometry;
} cached_shape;

// All zero is empty. Free `memory` once the frame is drawn.
typedef struct shape_meshes {
    arena memory;
    const cached_shape *cache[SHAPE_CACHE_SIZE];
} shape_meshes;

// Gives an instance of a shape its mesh, and the transform to draw that with.
bool shape_mesh_for(shape_meshes *meshes, const frame *current, const instance *placed, const mesh **geometry,
                    limn_mat4 *transform, limn_error *error);

#endif
