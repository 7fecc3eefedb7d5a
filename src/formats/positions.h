// From a file's coordinates to a mesh's: floats, measured from the point that model_choose_origin gives.
#ifndef FORMATS_POSITIONS_H
#define FORMATS_POSITIONS_H

#include "base/numbers.h"
#include "formats/model.h"
#include "geometry/cloud.h"
#include "scene/scene.h"

#include <math.h>

// Finite, and also as a float.
static inline bool position_is_drawable(limn_vec3 point) {
    return fabs(point.x) + fabs(point.y) + fabs(point.z) < 1e37;
}

// box_including, for loops over millions of points.
static inline void bounds_grow(limn_box *bounds, limn_vec3 p) {
    const limn_vec3 low = bounds->min;
    const limn_vec3 high = bounds->max;
    *bounds = (limn_box){{MIN(p.x, low.x), MIN(p.y, low.y), MIN(p.z, low.z)},
                         {MAX(p.x, high.x), MAX(p.y, high.y), MAX(p.z, high.z)}};
}

// Writes x, y, z for each point; zeros for one that is not drawable.
static inline void positions_narrow(const limn_vec3 *points, size_t count, limn_vec3 origin,
                                    float *positions) {
    for (size_t i = 0; i < count; i++) {
        const limn_vec3 p = position_is_drawable(points[i]) ? points[i] : origin;
        positions[i * 3] = (float)(p.x - origin.x);
        positions[i * 3 + 1] = (float)(p.y - origin.y);
        positions[i * 3 + 2] = (float)(p.z - origin.z);
    }
}

static inline void positions_warn_of_dropped(model_file *file, size_t count, const char *noun) {
    if (count > 0) {
        model_warn(file, "left out %zu %s%s whose positions are not finite", count, noun,
                   count == 1 ? "" : "s");
    }
}

// Puts the mesh back where the file has it, with normals if it is a bare cloud. A mesh of 0 is a failure that
// has been reported.
static inline bool positions_place_mesh(model_file *file, limn_id mesh_id, limn_id material,
                                        limn_vec3 origin) {
    const limn_node_desc node = {.parent = file->parent,
                                 .transform = limn_mat4_translation(origin),
                                 .mesh = mesh_id,
                                 .material = material};
    return mesh_id != 0 &&
           cloud_estimate_normals(file->context, &file->scene->meshes.items[mesh_id - 1].geometry,
                                  file->error) &&
           limn_scene_add_node(file->scene, &node, file->error) != 0;
}

#endif
