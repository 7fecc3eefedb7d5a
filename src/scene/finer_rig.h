// Carries morph targets and joints over to a mesh that has been subdivided.
#ifndef SCENE_FINER_RIG_H
#define SCENE_FINER_RIG_H

#include "geometry/displace.h"
#include "scene/motion.h"

// `rig` is for `count` vertices. The result lives in `memory`, and is NULL after a failure.
const mesh_rig *rig_subdivide(limn_context *context, arena *memory, const mesh_rig *rig, size_t count,
                              const split_list *splits, limn_error *error);

#endif
