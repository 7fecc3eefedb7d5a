// A scene with its displacement maps applied. It is an ordinary scene, so no engine needs to know of them.
#ifndef RENDER_DISPLACED_H
#define RENDER_DISPLACED_H

#include "scene/scene.h"
#include "shading/material.h"

// All zero is empty.
typedef struct displaced_scene {
    // Shares all with the source, but for its own nodes and list of meshes if anything is displaced. That
    // list ends with the displaced meshes.
    limn_scene scene;
    limn_context *context;
    bool has_own_lists;
    size_t shared_meshes;
    uint64_t triangle_count; // of the others
    arena memory;
} displaced_scene;

static inline bool material_displaces(const limn_material *material) {
    return map_is_set(&material->maps[LIMN_MAP_DISPLACEMENT]) && material->displacement_height != 0;
}

// `materials` go by id, and those that displace have their textures. Needs freeing also after a failure.
bool displaced_scene_init(displaced_scene *displaced, limn_context *context, const limn_scene *source,
                          const prepared_material *materials, limn_error *error);
void displaced_scene_free(displaced_scene *displaced);

#endif
